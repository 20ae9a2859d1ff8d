"""Finds, for each path in a Rust file, the file that defines the item which it names.

A method call names no path, so the file that holds an `impl` block is not seen as its target.
"""

from __future__ import annotations

import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import tree_sitter_rust
from imports import Import
from tree_sitter import Language, Node, Parser

Segments = tuple[str, ...]

PARSER = Parser(Language(tree_sitter_rust.language()))
TYPE_KEYWORDS = ("enum", "struct", "trait", "type", "union")
SEGMENT_KINDS = ("identifier", "type_identifier", "crate", "self", "super")


@dataclass(eq=False)
class Scope:
    """A module, or a block that has `use` declarations or items of its own."""

    file: Path
    outer: Scope | None
    is_block: bool = False
    modules: dict[str, Scope] = field(default_factory=dict)
    items: set[str] = field(default_factory=set)
    aliases: dict[str, Segments] = field(default_factory=dict)
    globs: list[Segments] = field(default_factory=list)

    @property
    def module(self) -> Scope:
        return self.outer.module if self.is_block and self.outer else self

    @property
    def crate(self) -> Scope:
        return self.outer.crate if self.outer else self


# A path means a module, or an item in some file, or nothing in this crate.
Meaning = Scope | Path | None
# The look-ups in progress. Globs may import each other, and `use log::log` names itself.
Pending = frozenset[tuple[Scope, str, bool]]


def look_up(scope: Scope, name: str, is_last: bool, pending: Pending) -> Meaning:
    """A function may share its name with a module. Only the last segment can mean the function."""
    if (scope, name, is_last) in pending:
        return None
    pending |= {(scope, name, is_last)}
    if name in scope.modules and not is_last:
        return scope.modules[name]
    if name in scope.items:
        return scope.file
    if name in scope.aliases:
        return resolve(scope, scope.aliases[name], is_last, pending)
    if name in scope.modules:
        return scope.modules[name]
    for glob in scope.globs:
        source = resolve(scope, glob, False, pending)
        if isinstance(source, Scope) and (found := look_up(source, name, is_last, pending)):
            return found
    return look_up(scope.outer, name, is_last, pending) if scope.is_block and scope.outer else None


def resolve(scope: Scope, path: Segments, is_last: bool, pending: Pending) -> Meaning:
    meaning: Meaning = scope
    for position, name in enumerate(path, 1):
        if not isinstance(meaning, Scope):
            break
        within = meaning
        if name == "crate":
            meaning = within.crate
        elif name == "self":
            meaning = within.module
        elif name == "super":
            meaning = within.module.outer and within.module.outer.module
        else:
            meaning = look_up(within, name, is_last and position == len(path), pending)
            if not meaning and position > 1 and name not in within.aliases:
                # The code compiles, so a macro in that module must define the item.
                meaning = within.file
    return meaning


def text(node: Node | None) -> str:
    return node.text.decode() if node and node.text else ""


def use_tree(node: Node, prefix: Segments = ()) -> Iterator[tuple[str, Segments]]:
    """Yields each name that a `use` binds, with its path. The name of a glob is `*`."""

    def extended(path: Node | None) -> Segments:
        names = [name.strip() for name in text(path).split("::")] if path else []
        return prefix if prefix and names == ["self"] else (*prefix, *names)

    parts = [part for part in node.named_children if not part.is_extra]
    match node.type:
        case "use_list":
            for part in parts:
                yield from use_tree(part, prefix)
        case "scoped_use_list":
            yield from use_tree(parts[-1], extended(node.child_by_field_name("path")))
        case "use_wildcard":
            yield "*", extended(parts[0] if parts else None)
        case "use_as_clause":
            yield text(parts[-1]), extended(parts[0])
        case _:
            yield extended(node)[-1], extended(node)


def attributes(node: Node) -> list[str]:
    found = []
    before = node.prev_sibling
    while before and (before.type == "attribute_item" or before.is_extra):
        if not before.is_extra:
            found.append(text(before))
        before = before.prev_sibling
    return found


def tokens(node: Node) -> list[Node]:
    return [token for child in node.children for token in tokens(child)] or [node]


def path_from(run: list[Node]) -> Segments:
    """Reads `a::b::c` from the start of some tokens."""
    first = text(run[0]).removeprefix("$")
    goes_on = len(run) > 2 and text(run[1]) == "::" and run[2].type in SEGMENT_KINDS
    return (first, *path_from(run[2:])) if goes_on else (first,)


class Crate:
    """The paths that a crate's files mention, each with the scope in which to resolve it."""

    def __init__(self, root: Path) -> None:
        self.mentions: list[tuple[Scope, Node, Segments]] = []
        self.macros: dict[str, list[Path]] = {}
        self.read_file(Scope(root, None), root.parent)

    def read_file(self, module: Scope, folder: Path) -> None:
        self.read(PARSER.parse(module.file.read_bytes()).root_node, module, folder)

    def read(self, parent: Node, scope: Scope, folder: Path) -> None:
        """Reads the children of a node. `folder` holds the files of the scope's submodules."""
        for node in parent.named_children:
            name = text(node.child_by_field_name("name"))
            if node == parent.child_by_field_name("name") and parent.type.endswith("_item"):
                continue
            if "#[cfg(test)]" in attributes(node):
                continue
            match node.type:
                case "mod_item":
                    self.read_module(node, name, scope, folder)
                case "use_declaration":
                    self.read_use(node, scope)
                case "block":
                    self.read(node, Scope(scope.file, scope, is_block=True), folder)
                case "macro_definition":
                    self.macros.setdefault(name, []).append(scope.file)
                    scope.items.add(name)
                    self.read_tokens(node, scope)
                case "token_tree" | "scoped_identifier" | "scoped_type_identifier":
                    self.read_tokens(node, scope)
                case "identifier" | "type_identifier":
                    self.mentions.append((scope, node, (text(node),)))
                case _:
                    is_member = parent.parent and parent.parent.type in ("impl_item", "trait_item")
                    if node.type.endswith("_item") and not is_member:
                        scope.items.add(name)
                    self.read(node, scope, folder)

    def read_module(self, node: Node, name: str, outer: Scope, folder: Path) -> None:
        if body := node.child_by_field_name("body"):
            outer.modules[name] = Scope(outer.file, outer)
            self.read(body, outer.modules[name], folder / name)
        elif path := re.search(r'#\[path = "(.+?)"\]', " ".join(attributes(node))):
            file = (outer.file.parent / path[1]).resolve()
            outer.modules[name] = Scope(file, outer)
            self.read_file(outer.modules[name], file.parent)
        else:
            file = folder / f"{name}.rs"
            outer.modules[name] = Scope(file if file.exists() else folder / name / "mod.rs", outer)
            self.read_file(outer.modules[name], folder / name)

    def read_use(self, node: Node, scope: Scope) -> None:
        is_reexport = node.children[0].type == "visibility_modifier"
        for name, path in use_tree(node.named_children[-1]):
            if name == "*":
                scope.globs.append(path)
            else:
                scope.aliases[name] = path
            if not is_reexport:
                self.mentions.append((scope, node, path))

    def read_tokens(self, node: Node, scope: Scope) -> None:
        """The arguments of a macro have no syntax tree, so paths are read token by token."""
        run = tokens(node)
        for position, (before, token) in enumerate(pairwise([node, *run])):
            if token.type not in SEGMENT_KINDS and text(token) != "$crate":
                continue
            if text(before) in TYPE_KEYWORDS:
                scope.items.add(text(token))
            elif text(before) not in ("::", ".", "fn"):
                self.mentions.append((scope, token, path_from(run[position:])))

    def imports(self) -> Iterator[Import]:
        for scope, node, path in self.mentions:
            target = resolve(scope, path, True, frozenset())
            # A `macro_rules!` is in scope in the files that follow it, without any `use`.
            if not target and text(node.next_sibling) == "!":
                files = self.macros.get(path[0], [])
                target = files[-1] if files and scope.file not in files else None
            if isinstance(target, Path):
                yield Import(scope.file, node.start_point.row + 1, "::".join(path), target)


def rust_imports(root: Path) -> Iterator[Import]:
    command = ["cargo", "metadata", "--no-deps", "--offline", "--format-version=1"]
    for package in json.loads(subprocess.check_output(command, cwd=root))["packages"]:
        for target in package["targets"]:
            yield from Crate(Path(target["src_path"])).imports()
