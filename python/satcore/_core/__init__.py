"""The compiled core. Its sources are in satcore/_core/, and only its stubs are here."""
