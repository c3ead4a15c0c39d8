"""Reads the mesh and the named sets of an Abaqus or CalculiX deck, flat or with instances."""

from __future__ import annotations

import numpy as np

from geometry.files.abaqus_cards import Card, cards, values
from geometry.files.abaqus_deck import LEFT_OUT, AbaqusDeck
from geometry.files.abaqus_ties import Tie, joined
from geometry.files.deck import real
from geometry.files.part_file import PartFile
from geometry.files.raw import RawBlock, RawMesh
from geometry.mesh import Floats

_ENDS = ("END PART", "END INSTANCE", "END ASSEMBLY")
_INSTANCE_STRIDE = 10**10
"""Added to the numbers of each further instance, so that its own stay legible."""


def _placed(points: Floats, instance: Card) -> Floats:
    """An instance's nodes after its translation and then its rotation."""
    from scipy.spatial.transform import Rotation

    for line, row in zip(
        instance.data, instance.rows(lambda row: list(map(real, row))), strict=True
    ):
        start, end = np.array(row[:3]), np.array(row[3:6])
        if len(row) == 3:
            points = points + start
        elif len(row) == 7 and (end != start).any():
            turn = row[6] * (end - start) / np.linalg.norm(end - start)
            points = Rotation.from_rotvec(turn, degrees=True).apply(points - start) + start
        else:
            raise line.error(f"{len(values(line.text))} values give no translation or rotation.")
    return points


def read(source: PartFile) -> RawMesh:
    deck = AbaqusDeck()
    parts: dict[str, list[Card]] = {}
    part: list[Card] | None = None
    instance: Card | None = None
    first_node, placed = 0, set()
    for card in cards(source):
        if card.data and card.keyword in ("PART", "ASSEMBLY", *_ENDS):
            raise card.data[0].error(f"*{card.keyword} takes no data. Is a keyword missing?")
        if card.keyword in ("PART", "INSTANCE") and (part is not None or instance):
            raise card.line.error(f"*END {'INSTANCE' if instance else 'PART'} is missing above.")
        if card.keyword == "PART":
            part = parts[card.option("NAME").upper()] = []
        elif card.keyword == "END PART":
            part = None
        elif part is not None:
            part.append(card)
        elif card.keyword == "INSTANCE":
            if card.option("PART").upper() not in parts:
                raise card.line.error(f"part {card.option('PART')} is not defined above this line.")
            instance, first_node, deck.instance = card, len(deck.nodes), card.option("NAME")
            deck.offsets[deck.instance.upper()] = (len(deck.offsets) - 1) * _INSTANCE_STRIDE
            placed.add(card.option("PART").upper())
            for own in parts[card.option("PART").upper()]:
                deck.read(own)
        elif card.keyword == "END INSTANCE" and instance:
            own_nodes = deck.nodes[first_node:]
            xyz = _placed(np.array([node[1:] for node in own_nodes]).reshape(-1, 3), instance)
            deck.nodes[first_node:] = [
                (n[0], x, y, z) for n, (x, y, z) in zip(own_nodes, xyz, strict=True)
            ]
            # The assembly's own nodes, such as reference points, count from 1 again.
            instance, deck.instance, deck.offsets[""] = None, "", -_INSTANCE_STRIDE
        else:
            deck.read(card)
    if part is not None or instance:
        raise source.truncated("*END INSTANCE" if instance else "*END PART")
    if len(parts) == 1 and not placed:
        for card in next(iter(parts.values())):
            deck.read(card)
    else:
        spare = (name for name in parts if name not in placed)
        deck.unread.settings += [f"*PART {name} (it has no instance)" for name in spare]
    return _raw_mesh(deck)


def _raw_mesh(deck: AbaqusDeck) -> RawMesh:
    by_kind: dict[tuple[str, int], list[list[int]]] = {}
    for number, (kind, nodes) in deck.elements.items():
        if kind != LEFT_OUT:
            by_kind.setdefault((kind, len(nodes)), []).append([number, *nodes])
    tables = [(kind, np.array(rows, dtype=np.int64)) for (kind, _), rows in by_kind.items()]
    ties = []
    for line, *keys in deck.ties:
        first, second = map(deck.surface, keys)
        if first and second:
            ties.append(Tie(line, (first, second)))
        else:
            deck.unread.structural.append("*TIE")
    raw = RawMesh(
        np.array([node[1:] for node in deck.nodes]).reshape(-1, 3),
        np.array([node[0] for node in deck.nodes], dtype=np.int64),
        [RawBlock(kind, table[:, 1:], table[:, 0]) for kind, table in tables],
        deck.named_sets(),
        notes=deck.unread.notes(),
        doubts=deck.unread.doubts(),
        is_deck=True,
    )
    return joined(raw, ties)
