"""Applies random edits through the document, with the canvas looking on."""

import tempfile
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.model.operations.rivers import at, errors, on
from wla_gui.document import Document
from wla_gui.editor.scene import Scene
from wla_model.files.examples import load_example
from wla_model.files.project_file import read_project, write_project
from wla_model.project.checks import broken_references, check
from wla_model.project.model import NETWORK_KINDS, PLACED_KINDS
from wla_model.project.operations import clipboard
from wla_model.project.operations.beds import set_slope
from wla_model.project.operations.defaults import new_project
from wla_model.project.operations.drawing import Anchor, draw_reach
from wla_model.project.operations.fixes import fix_for
from wla_model.project.operations.layout import lay_out
from wla_model.project.operations.moving import move, reshape
from wla_model.project.operations.placing import place, slide, space_checkpoints
from wla_model.project.operations.removal import delete
from wla_model.project.operations.rewiring import attach, detach, reverse
from wla_model.project.operations.splitting import join, split
from wla_model.project.operations.topology import in_river_order
from wla_model.project.updates import set_value

METRES = st.integers(-60_000, 60_000).map(float)
POINTS = st.tuples(METRES, METRES)
SHARES = st.floats(0, 1)
PICKS = st.integers(0, 1000)
ANCHORS = st.tuples(st.sampled_from(["space", "nodes", "reaches"]), PICKS, SHARES, POINTS)
NAMES = st.sampled_from(["<b>A & B</b>", "Río Ñ", "長江", "=1+1", "R1", " "])
EVERYWHERE = (-1e10, -1e10, 1e10, 1e10)

with_river = precondition(lambda self: self.project.reaches)


class Editing(RuleBasedStateMachine):
    @initialize(example=st.sampled_from([None, "mill-creek", "willamette"]))
    def open(self, example):
        self.first = load_example(example) if example else new_project()
        self.document, self.scene = Document(self.first), Scene(self.first)
        self.document.edited.connect(lambda edit: self.scene.advance(self.project, edit.touched))
        self.history = [self.first]

    @property
    def project(self):
        return self.document.project

    def edit(self, operation, *arguments, **options):
        """Gives whether the river had errors before, and has them now."""
        before, steps = errors(self.project), self.document.undo_stack.index()
        self.document.edit("Edit", lambda project: operation(project, *arguments, **options))
        if self.document.undo_stack.index() > steps:
            self.history[steps + 1 :] = [self.project]
        return before, errors(self.project)

    def edit_soundly(self, *arguments, **options):
        before, after = self.edit(*arguments, **options)
        assert before or not after

    def pick(self, number, *kinds):
        refs = [item.ref for kind in kinds or NETWORK_KINDS for item in self.project.table(kind)]
        return refs[number % len(refs)] if refs else None

    def reach(self, number):
        return self.pick(number, "reaches").id

    def anchor(self, kind, number, share, point):
        if kind == "space" or not (ref := self.pick(number, kind)):
            return Anchor(point)
        return at(self.project, ref.id) if kind == "nodes" else on(self.project, ref.id, share)

    @rule(start=ANCHORS, end=ANCHORS, bends=st.lists(POINTS, max_size=2), as_drawn=st.booleans())
    def draw(self, start, end, bends, as_drawn):
        self.edit_soundly(draw_reach, self.anchor(*start), self.anchor(*end), bends, as_drawn=as_drawn)

    @with_river
    @rule(kind=st.sampled_from(PLACED_KINDS), reach=PICKS, share=SHARES)
    def place(self, kind, reach, share):
        self.edit(place, kind, self.reach(reach), share)

    @with_river
    @rule(item=PICKS, reach=PICKS, share=SHARES)
    def slide(self, item, reach, share):
        if ref := self.pick(item, *PLACED_KINDS):
            self.edit(slide, ref, self.reach(reach), share)

    @with_river
    @rule(items=st.lists(PICKS, max_size=3), by=POINTS)
    def move(self, items, by):
        self.edit(move, [self.pick(item) for item in items], *by)

    @with_river
    @rule(reach=PICKS, bends=st.lists(POINTS, max_size=3))
    def reshape(self, reach, bends):
        self.edit(reshape, self.reach(reach), bends)

    @with_river
    @rule(node=PICKS, onto=ANCHORS)
    def drop_node(self, node, onto):
        self.edit_soundly(attach, self.pick(node, "nodes").id, self.anchor(*onto))

    @with_river
    @rule(reach=PICKS, share=SHARES)
    def split(self, reach, share):
        self.edit_soundly(split, self.reach(reach), share)

    @with_river
    @rule(reach=PICKS)
    def detach(self, reach):
        self.edit(detach, self.reach(reach))

    @with_river
    @rule(node=PICKS)
    def join(self, node):
        self.edit_soundly(join, [self.pick(node, "nodes").id])

    @with_river
    @rule(reaches=st.lists(PICKS, min_size=1, max_size=3))
    def reverse(self, reaches):
        self.edit(reverse, [self.reach(number) for number in reaches])

    @with_river
    @rule(items=st.lists(PICKS, min_size=1, max_size=2))
    def delete(self, items):
        self.edit(delete, [self.pick(item) for item in items])

    @with_river
    @rule(items=st.lists(PICKS, min_size=1, max_size=4), to=ANCHORS)
    def copy_and_paste(self, items, to):
        self.edit(clipboard.paste, clipboard.copy(self.project, map(self.pick, items)), self.anchor(*to))

    @with_river
    @rule(spacing=st.floats(8000, 50_000))
    def space_checkpoints(self, spacing):
        self.edit(space_checkpoints, self.document.route(self.project), spacing)

    @with_river
    @rule(slope=st.floats(1e-5, 0.005))
    def set_slope(self, slope):
        self.edit_soundly(set_slope, self.document.route(self.project), slope)

    @rule()
    def lay_out(self):
        self.edit_soundly(lay_out)

    @with_river
    @rule(item=PICKS, name=NAMES)
    def rename(self, item, name):
        self.edit_soundly(set_value, self.pick(item), ("id",), name)

    @with_river
    @rule(reach=PICKS, length=st.floats(-5, 1e5))
    def type_length(self, reach, length):
        self.edit(set_value, self.pick(reach, "reaches"), ("length_m",), length)

    @rule(number=PICKS)
    def fix(self, number):
        if fixes := [fix for problem in check(self.project) if (fix := fix_for(self.project, problem))]:
            self.edit(fixes[number % len(fixes)].apply)

    @rule(back=st.integers(1, 3), forth=st.integers(0, 3))
    def undo_and_redo(self, back, forth):
        for step in [self.document.undo_stack.undo] * back + [self.document.undo_stack.redo] * forth:
            step()
            assert self.project == self.history[self.document.undo_stack.index()]

    @invariant()
    def nothing_dangles(self):
        project = self.project
        assert not list(broken_references(project))
        assert "beyond_reach" not in {problem.code for problem in check(project)}
        refs = [item.ref for kind in NETWORK_KINDS for item in project.table(kind)]
        assert sorted(in_river_order(project)) == sorted(refs)

    @invariant()
    def the_canvas_shows_what_a_fresh_one_would(self):
        def contents(scene):
            lines = {name: scene.shapes[name].line for name in scene.reaches_in(EVERYWHERE)}
            return lines, sorted(scene.nodes_in(EVERYWHERE)), scene.boxes(in_river_order(self.project))

        assert contents(self.scene) == contents(Scene(self.project))

    def teardown(self):
        if not hasattr(self, "document"):
            return
        with tempfile.TemporaryDirectory() as folder:
            write_project(Path(folder, "river.wla"), self.project)
            assert read_project(Path(folder, "river.wla")).project == self.project
        self.document.undo_stack.setIndex(0)
        assert self.project == self.first


def test_random_edits_undo_to_the_first_project_and_save_to_an_equal_one():
    run_state_machine_as_test(Editing, settings=settings(max_examples=40, stateful_step_count=25))
