"""Every kind of job goes through the queue, from the recipes that come with panto."""

import pytest

import small_table
from station_link import demo_words, take_over
from terminal import ROOT, terminal  # noqa: F401


def finish(link, job_id):
    while link.settle() and link.job(job_id)["state"] != "done":
        link.follow_advice()


@pytest.mark.parametrize("kind", ["trace", "cut", "relief"])
def test_a_stopped_job_starts_again_and_dyeing_can_follow(terminal, tmp_path, kind):  # noqa: F811
    state = tmp_path / "state"
    words = demo_words(state, "simulator.speed=200", "station.home_to_resume=no",
                       f"station.recipes_dir={ROOT}/conf/recipes")
    link = take_over(terminal(*words), state)
    assert all(recipe["usable"] for recipe in link["recipes"])
    link.do("add_job", recipe=kind)
    link.do("add_job")
    link.do("photograph")
    assert link.settle() == "start" and not link["work"]["can_leave_out"]
    link.send("start", id=link["work"]["plan_id"])
    link.wait(lambda: link["machine"]["state"] == "running")
    link.do("stop")
    link.settle()
    assert link.job(1)["state"] == "interrupted"

    while link.settle() != "start":
        link.follow_advice()
    assert ("from its beginning" in link["work"]["warning"]["cause"]) == (kind != "cut")
    finish(link, 1)
    while link.settle() != "start":
        link.follow_advice()
    assert "4 mm felt tip" in link.ask("start", id=link["work"]["plan_id"])
    link.do("start", id=link["work"]["plan_id"])  # all that the first release's screen can say
    finish(link, 2)
    assert link["machine"]["in_tank"]


def test_a_queued_drawing_is_traced_whatever_the_job_is_called(terminal, tmp_path):  # noqa: F811
    drawing = tmp_path / "plate.svg"
    drawing.write_text('<svg xmlns="http://www.w3.org/2000/svg" width="50mm" height="50mm" '
                       'viewBox="0 0 50 50"><path d="M5 5h30v20H5z" stroke="black"/></svg>')
    _, link = small_table.take_over(terminal, tmp_path, f"station.recipes_dir={ROOT}/conf/recipes")
    assert "a dye job cannot use one" in link.ask("add_job", text=str(drawing))
    link.do("add_job", recipe="trace", name="front plate", text=str(drawing))
    link.do("photograph")
    assert link.settle() == "start" and "30.0 x 20.0 mm" in link["work"]["summary"]
