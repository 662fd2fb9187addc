import random
import threading

import optarch
from optarch.search.evolution.seeding import repeatably
from tests.conftest import ROOT


def test_a_draw_that_was_disturbed_is_made_again():
    intrusions = [2, 0, 1]

    def draw():
        first = random.random()
        for _ in range(intrusions.pop() if intrusions else 0):
            random.random()
        return first, random.random()

    alone = random.Random(7)
    assert repeatably(7, draw) == (alone.random(), alone.random())


def test_ga_repeats_beside_a_thread_that_draws():
    def history():
        result = optarch.solve(ROOT / "problems" / "fyffe.yaml", "ga", budget=3000)
        return result.designs[0].design, result.evaluations

    def intrude():
        while not done.wait(0.001):
            random.random()

    alone, done = history(), threading.Event()
    thread = threading.Thread(target=intrude)
    thread.start()
    try:
        assert history() == alone
    finally:
        done.set()
        thread.join()
