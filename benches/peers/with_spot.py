"""Spot on each product of an .aut file. Deriving the products and loading them into Spot is not timed."""

import re
import time
from pathlib import Path
from typing import Any

import spot
from spot import buddy

from family import Answer, Product, read_aut, satisfies

RUNS = 10


def check(model: Path, formula: str, products: set[Product]) -> Answer:
    """The atoms of `formula` are single actions, such as `{start}`."""
    actions = set(re.findall(r"\{(\w+)\}", formula))
    negation = "!(" + re.sub(r"\{(\w+)\}", r'"\1"', formula) + ")"
    dictionary = spot.make_bdd_dict()
    initial, states, transitions = read_aut(model)

    def automaton(product: Product) -> Any:
        graph = spot.make_twa_graph(dictionary)
        variables = {action: graph.register_ap(action) for action in actions}

        def label(taken: str | None) -> Any:
            cube = buddy.bddtrue
            for action, variable in variables.items():
                cube &= buddy.bdd_ithvar(variable) if action == taken else buddy.bdd_nithvar(variable)
            return cube

        graph.new_states(states)
        graph.set_init_state(initial)
        dead = set(range(states))
        for source, action, condition, target in transitions:
            if satisfies(product, condition):
                graph.new_edge(source, target, label(action))
                dead.discard(source)
        for state in dead:
            graph.new_edge(state, state, label(None))
        return graph

    graphs = {product: automaton(product) for product in products}

    def once() -> Answer:
        start = time.perf_counter()
        violations = spot.translate(negation, dict=dictionary)
        failing = {product for product, graph in graphs.items() if graph.intersects(violations)}
        return Answer(failing, (time.perf_counter() - start) * 1e3)

    return min((once() for _ in range(RUNS)), key=lambda answer: answer.milliseconds)
