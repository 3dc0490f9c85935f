__version__ = "1.0.0"

from satcore._errors import DimacsError, DimacsWarning, SatcoreError
