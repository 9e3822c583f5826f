"""SQL text as DuckDB's own tokenizer divides it, so that quotes and comments cannot mislead us."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import duckdb

# DuckDB's parser takes these for spaces, but its tokenizer does not.
_UNICODE_SPACE = re.compile("[\xa0\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff]")
_WORD = re.compile(r"""(?:"[^"]*")+|(?:'[^']*')+|[\w$]+|.""", re.DOTALL)


class Token(NamedTuple):
    text: str  # with the spaces and comments that follow it
    start: int
    depth: int  # of brackets, which are themselves outside
    is_string: bool

    @property
    def spelling(self) -> str:
        """A name without its double quotes, or an operator's first character."""
        word = _WORD.findall(self.text)[0]
        return word[1:-1].replace('""', '"') if word.startswith('"') else word

    @property
    def word(self) -> str:
        """As `spelling`, but a quoted name keeps its quotes, and so is never taken for a keyword."""
        return _WORD.findall(self.text)[0].lower()


def tokens_of(text: str) -> list[Token]:
    # The tokenizer counts bytes, so it gets a text that has one byte for each character.
    plain = re.sub(r"[^\x00-\x7f]", "x", _UNICODE_SPACE.sub(" ", text))
    tokens, depth = [], 0
    for (start, kind), (end, _) in pairwise([*duckdb.tokenize(plain), (len(text), None)]):
        depth -= text[start] in ")]}"
        tokens.append(Token(text[start:end], start, depth, kind == duckdb.token_type.string_const))
        depth += text[start] in "([{"
    return tokens


def text_of(tokens: list[Token]) -> str:
    """Ends in a new line, which closes a last comment."""
    return "".join(token.text for token in tokens) + "\n"


def statements_of(text: str) -> Iterator[list[Token]]:
    statement: list[Token] = []
    for token in tokens_of(text):
        if token.word != ";":
            statement.append(token)
        elif statement:
            yield statement
            statement = []
    if statement:
        yield statement


def until(tokens: list[Token], words: Collection[str]) -> list[Token]:
    """Up to the first of those words outside further brackets, or to the end of the enclosing ones."""
    for place, token in enumerate(tokens):
        if token.depth < tokens[0].depth or (token.depth == tokens[0].depth and token.word in words):
            return tokens[:place]
    return tokens


def after(tokens: list[Token], words: Collection[str]) -> list[Token]:
    return tokens[len(until(tokens, words)) + 1 :]
