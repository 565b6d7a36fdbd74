"""A pie for each block, and edges as wide as the contacts between blocks."""

from __future__ import annotations

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import counted
from sirqs_gt.drawing.network.blocks import choose_blocks
from sirqs_gt.drawing.network.canvas import Canvas
from sirqs_gt.drawing.network.edge_sets import edge_weights, one_colour
from sirqs_gt.drawing.network.forces import place_discs
from sirqs_gt.drawing.network.frames import Frame, Subject, settings_of
from sirqs_gt.drawing.network.labels import COUNT, FAR, NAME, Label, LabelPlacer, half_box, write
from sirqs_gt.drawing.network.layout import given_points
from sirqs_gt.drawing.network.legend import BADGE, Key, Section, dot, round_below, swatches
from sirqs_gt.drawing.network.palette import Palette
from sirqs_gt.drawing.network.picture import Picture
from sirqs_gt.drawing.network.sizes import in_points
from sirqs_gt.drawing.style import DPI, FAINT
from sirqs_gt.drawing.text import shortened
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.edges import edge_ends

MOST_PIES = 120
_SMALLEST_PIE, _PIE_IN_KEY, _THINNEST, _THICKEST = 4.0, 17.0, 0.12, 9.0  # Points.
_EDGE_COVER = 0.15  # The share of the picture that the edges may cover together.


class MergedPicture(Picture):
    """The area of a pie follows its people. `vertex_size` and `edge_width` set the largest."""

    def _read_style(self, subject: Subject) -> None:
        given, vertices = self._given, self.part.vertices
        colour = given["edge_color"]
        self._edge_colour = "0.55" if colour is None else one_colour(vertices, colour)
        for option, meaningless in {
            "layers": given["layers"] not in (None, False),
            "layer_panels": self._layer_panels,
            "labels": not isinstance(given["labels"], bool | np.bool_),
            "vertex_size": not isinstance(given["vertex_size"], Real | None),
            "edge_width": not isinstance(given["edge_width"], Real | None),
            "edge_color": self._edge_colour is None,
        }.items():
            if meaningless:
                raise SettingError(
                    f"{option} would be ignored: merge_blocks draws no single vertices or edges."
                )
        self._largest, self._widest = (
            None if given[option] is None else in_points(option, given[option])
            for option in ("vertex_size", "edge_width")
        )
        self._weights = edge_weights(vertices, settings_of(subject), given)

    def _lay_out(self) -> None:
        part, pos = self.part, self._given["pos"]
        self.blocks, self._blocks, self.seed = choose_blocks(part, self._given, MOST_PIES)
        (sources, targets), weights = edge_ends(part.vertices), self._weights
        if len(part.chosen) < part.vertices.count:
            number = np.full(part.vertices.count, -1)
            number[part.chosen] = np.arange(len(part.chosen))
            kept = (number[sources] >= 0) & (number[targets] >= 0)
            sources, targets = number[sources[kept]], number[targets[kept]]
            weights = None if weights is None else weights[kept]
        self._contacts = self._blocks.contacts(sources, targets, weights)
        self._people = people = self._blocks.sizes
        if pos is None:
            rng = np.random.default_rng(self.seed or 0)
            self._points, self._radii = place_discs(self._contacts, people, rng)
        else:
            self._points = self._means(given_points(part.vertices, pos, part.chosen))
            span = np.ptp(self._points, axis=0).max() or 1.0
            self._radii = 0.2 * span * np.sqrt(people / people.sum())
        self._name_count, order = len(people), np.argsort(-people, kind="stable")
        self._names = [(int(at), shortened(self._blocks.names[at], 28)) for at in order]

    def _means(self, rows: Array) -> Array:
        """Return each block's mean of each column's finite values."""
        codes, count, means = self._blocks.of_vertex, len(self._people), []
        for column in rows.reshape(len(rows), -1).T.astype(float, copy=False):
            known, among = np.isfinite(column), self._people
            if not known.all():
                column, among = np.where(known, column, 0), np.bincount(codes, known, count)
            means.append(np.bincount(codes, column, count) / np.where(among, among, np.nan))
        return np.column_stack(means).reshape(count, *rows.shape[1:])

    def _frame(self, subject: Subject) -> Frame:
        frame = super()._frame(subject)
        chances, values, counts = frame.chances, frame.values, frame.supervisors
        if counts is not None:
            counts = np.bincount(self._blocks.of_vertex, counts, len(self._people)).astype(int)
        if values is not None and not self._categories:
            values = self._means(values)
        return Frame(
            chances if chances is None else self._means(chances), values, counts, frame.densities
        )

    def _choose_palette(self, subject: Subject) -> Palette:
        palette = super()._choose_palette(subject)
        if palette.scale is not None and self._given["color_label"] is None:
            return replace(palette, title=f"{palette.title or 'Value'}, mean of the block")
        return palette

    @property
    def usual_width(self) -> str:
        """The journal width that the pies need."""
        return "column" if self._name_count <= 12 else "wide" if self._name_count <= 60 else "page"

    @property
    def _corners(self) -> Array:
        reach = self._radii[:, np.newaxis]
        return np.array([(self._points - reach).min(axis=0), (self._points + reach).max(axis=0)])

    def height_for(self, width: float) -> float:
        """Return how many inches high a panel of this width should be."""
        across, up = np.ptp(self._corners, axis=0)
        return float(width * np.clip(up / across, 0.4, 1))

    def fit(self, room: tuple[float, float], dpi: int = DPI) -> None:
        """Size the pies and the edges for panels of this many inches."""
        border = np.minimum(self._margin + 6, 9 * np.array(room))
        self.canvas = canvas = Canvas(self._points, room, border, dpi, self._corners)
        roomy = min(2 * self._radii.max() * canvas.scale, _PIE_IN_KEY * self._people.max() ** 0.5)
        largest = self._largest or roomy
        self._person = largest / np.sqrt(self._people.max())  # The diameter of a pie of one.
        canvas.diameters = np.maximum(self._person * np.sqrt(self._people), _SMALLEST_PIE)
        pairs = np.argwhere(np.triu(self._contacts, 1))
        self._pairs = pairs = pairs[np.argsort(self._contacts[tuple(pairs.T)], kind="stable")]
        self._between = between = self._contacts[tuple(pairs.T)]
        if len(pairs):
            ink = between @ np.linalg.norm(np.diff(canvas.places[pairs], axis=1)[:, 0], axis=1)
            fitting = _EDGE_COVER * canvas.size.prod() / max(ink, 1e-9) * between.max()
            widest = self._widest or min(
                max(fitting, 0.3), _THICKEST, 0.6 * np.median(canvas.diameters) + 1
            )
            self._per_contact = widest / between.max()

    def key(self) -> Key:
        """Return the key of a fitted picture."""
        marks = swatches(self.palette)
        if any(each.supervisors is not None and each.supervisors.any() for each in self.frames):
            marks.append(("supervisors", BADGE))
        fitting = np.clip((_PIE_IN_KEY / self._person) ** 2, 1, self._people.max())
        people = int(round_below(fitting))
        sizes = [(counted(people, "person", "people"), dot(self._person * people**0.5))]
        most = round_below(self._between.max()) if len(self._pairs) else 0
        for amount in (most / 5, most) if most else ():
            look = {"color": self._edge_colour, "linewidth": amount * self._per_contact}
            if self._weights is not None:
                sizes.append((f"total weight {amount:g}", look))
            elif amount >= 1:
                sizes.append((counted(round(amount), "contact"), look))
        title = self.palette.title if self._categories else ""
        return Key([self.palette], [Section(marks, title), Section(sizes)])

    def prepare(self, ax: Any, panel: int = 0) -> None:
        """Draw what all frames share."""
        from matplotlib.collections import PathCollection
        from matplotlib.colors import to_rgba_array
        from matplotlib.path import Path

        if len(self._pairs):
            # A path for each width, to a hundredth of a point, writes far faster than one an edge.
            rounded = np.round(self._between * self._per_contact, 2)
            widths, firsts = np.unique(rounded, return_index=True)
            paths = [
                Path(np.concatenate(ends), [Path.MOVETO, Path.LINETO] * len(ends))
                for ends in np.split(self._points[self._pairs], firsts[1:])
            ]
            colours = to_rgba_array(self._edge_colour).repeat(len(widths), axis=0)
            # What is thinner than a printer's line is paler instead.
            colours[:, 3] *= np.interp(widths, [0, _THINNEST, widths[-1] + 1], [0.03, 0.4, 1])
            look: dict[str, Any] = {"edgecolors": colours, "facecolors": "none", "gid": "contacts"}
            lines = PathCollection(
                paths, linewidths=np.maximum(widths, _THINNEST), zorder=1, **look
            )
            ax.add_collection(lines, autolim=False)
        self.canvas.frame(ax)

    def show(self, ax: Any, frame: Frame, *, vector: bool = True) -> list[Any]:
        """Draw one frame on a prepared panel, and return the artists that it took."""
        canvas, badges = self.canvas, []
        placer = LabelPlacer(canvas, canvas.diameters / 2)
        most = [each.supervisors for each in self.frames if each.supervisors is not None]
        for at in np.flatnonzero(np.max(most, axis=0)) if most else ():
            # Its place is kept in every frame, so that the names stand still.
            half = half_box(f"{max(each[at] for each in most):,}", COUNT)
            centre = canvas.places[at] + 0.707 * canvas.diameters[at] / 2 + 0.8 * half
            placer.take(centre, half)
            if frame.supervisors is not None and frame.supervisors[at]:
                badges.append(Label(f"{frame.supervisors[at]:,}", centre))
        names = placer.place(self._names, NAME, FAR)
        self._names_left_out = self._name_count - len(names)
        pies = ax.add_collection(self._pies(frame), autolim=False)
        artists = [pies, *write(ax, canvas, badges, COUNT), *write(ax, canvas, names, NAME)]
        canvas.frame(ax)
        return artists

    def _slices(self, frame: Frame) -> tuple[Array, Array]:
        """Return each pie's shares, and the colour of each share."""
        from matplotlib.colors import to_rgba_array

        count, colours = len(self._people), list(self.palette.slices)
        shares = frame.chances
        if self._categories and frame.values is not None:
            codes, found = pd.factorize(frame.values)
            names, colours = list(self.palette.swatches), [*self.palette.swatches.values(), FAINT]
            known = pd.Index(names).get_indexer([str(each) for each in found]) % len(colours)
            cells = self._blocks.of_vertex * len(colours) + known[codes]
            table = np.bincount(cells, minlength=count * len(colours)).reshape(count, -1)
            shares = table / self._people[:, np.newaxis]
        if shares is None:
            return np.ones((count, 1)), self.palette.of_vertices(frame, count)[:, np.newaxis]
        return shares, np.broadcast_to(to_rgba_array(colours), (*shares.shape, 4))

    def _pies(self, frame: Frame) -> Any:
        from matplotlib.collections import PathCollection
        from matplotlib.path import Path

        (shares, colours), paths, fills, rims = self._slices(frame), [], [], []
        for at, _ in self._names:
            radius, ends = self.canvas.diameters[at] / 2 / self.canvas.scale, np.cumsum(shares[at])
            for part in np.flatnonzero(shares[at] > 0):
                start = 90 - 360 * ends[part]
                whole = shares[at, part] > 1 - 1e-9
                shape = (
                    Path.circle() if whole else Path.wedge(start, start + 360 * shares[at, part])
                )
                paths.append(Path(shape.vertices * radius + self._points[at], shape.codes))
                fills.append(colours[at, part])
                rims.append("none")
            paths.append(Path.circle(self._points[at], radius))
            fills.append("none")
            rims.append("0.25")
        look: dict[str, Any] = {"facecolors": fills, "edgecolors": rims, "linewidths": 0.4}
        return PathCollection(paths, zorder=2, gid="pies", **look)

    def _positions(self) -> None:
        return None
