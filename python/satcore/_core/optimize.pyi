from typing import final

from _typeshed import ReadableBuffer

@final
class Objective:
    def __init__(
        self,
        context: object,
        literals: ReadableBuffer,
        weights: ReadableBuffer,
        soft_clauses: ReadableBuffer,
        soft_weights: ReadableBuffer,
    ) -> None: ...

@final
class Incumbent: ...

@final
class Optimizer:
    def __init__(
        self,
        context: object,
        objective: Objective,
        incumbent: Incumbent,
        below: bool,
        above: bool,
    ) -> None: ...
    def state(self) -> tuple[int | None, int]: ...
    def best_model(self) -> bytes | frozenset[int]: ...
