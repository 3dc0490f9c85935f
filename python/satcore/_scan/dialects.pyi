from array import array
from typing import final

from satcore._scan.rows import RowScanner

@final
class KnfScanner(RowScanner): ...

@final
class CnfPlusScanner(RowScanner):
    @property
    def bound_line(self) -> int: ...

@final
class WcnfScanner(RowScanner):
    def set_top(self, top: int) -> None: ...
    def soft(self) -> tuple[array[int], array[int]]: ...
