"""Conversions that mypyc compiles to one instruction. With `int`, it would check for a number too large for a word.

This module is not compiled, so that plain Python can have `int`, which is much faster there.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mypy_extensions import i32 as to_i32
    from mypy_extensions import i64 as to_i64
else:
    to_i32 = to_i64 = int

__all__ = ["to_i32", "to_i64"]
