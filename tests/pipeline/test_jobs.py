"""The jobs of a plan, run in order without Snakemake."""

import errno
import json
import multiprocessing
import os
import signal

import pytest

from railpipe import StudyError, load_results
from railpipe.pipeline.batch_job import run_batch
from railpipe.pipeline.checking import check_study
from railpipe.pipeline.folder import ResultsFolder
from railpipe.pipeline.gather import gather
from railpipe.pipeline.plan import write_plan
from railpipe.pipeline.recovery import claim, clear_up
from railpipe.pipeline.steps import Steps
from tests.studies import write_files

THREE = {"scenarios": {"bad": {"headways.opposing_min": 5}, "good": {"headways.opposing_min": 6}}}
forked = pytest.mark.skipif(multiprocessing.get_start_method() != "fork", reason="the fault is planted by forking")


def run_jobs(folder, settings, before=lambda: None):
    results = ResultsFolder(folder / "out")
    plan = write_plan(check_study(write_files(folder, settings)), results)
    before()
    results.receipts.mkdir(exist_ok=True)
    for batch in plan.batches:
        failures = run_batch(results.order(batch.name), 1, results.logs / "job.log")
        results.receipt(batch.name).write_text(json.dumps(failures))
    return gather(results, json.loads(results.order(plan.gather).read_text())), load_results(results.root)


def sabotage(monkeypatch, fault):
    do = Steps.do
    monkeypatch.setattr(Steps, "do", lambda self, task: fault() if task["scenario"] == "bad" else do(self, task))


def crash():
    signal.signal(signal.SIGSEGV, signal.SIG_DFL)
    os.kill(os.getpid(), signal.SIGSEGV)


@forked
@pytest.mark.parametrize(("fault", "message"), [(lambda: 1 / 0, "ZeroDivisionError"), (crash, "crashed")])
def test_a_failed_scenario_is_named_and_the_others_are_gathered(tmp_path, monkeypatch, fault, message):
    sabotage(monkeypatch, fault)
    failures, results = run_jobs(tmp_path, THREE)
    assert list(failures) == ["bad"]
    assert message in results["failures"].message[0]
    assert set(results["movements"].scenario) == {"base", "good"}


@forked
def test_a_full_disk_stops_the_job_and_the_next_run_carries_on(tmp_path, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    sabotage(monkeypatch, full)
    with pytest.raises(SystemExit):
        run_jobs(tmp_path, THREE)
    monkeypatch.undo()
    failures, results = run_jobs(tmp_path, THREE)
    assert not failures
    assert set(results["movements"].scenario) == {"base", "bad", "good"}


def test_a_file_saved_during_the_run_is_not_stored_under_its_old_fingerprint(tmp_path):
    failures, _ = run_jobs(tmp_path, {}, before=lambda: (tmp_path / "locations.csv").write_text("location\nA\nB\nC\n"))
    assert "changed after the run began" in failures["base"]
    assert run_jobs(tmp_path, {})[1]["locations"].tracks[1] == 2


def test_a_removed_scenario_or_stage_leaves_nothing_behind(tmp_path):
    assert len(run_jobs(tmp_path, THREE | {"capacity": {}})[1]["capacity"]) == 3
    _, results = run_jobs(tmp_path, {})
    assert "capacity" not in results
    assert {scenario for table in results.values() for scenario in table.scenario} == {"base"}


def test_one_run_at_a_time_holds_a_folder(tmp_path):
    held = claim(ResultsFolder(tmp_path))
    with pytest.raises(StudyError, match="another run is writing here"):
        claim(ResultsFolder(tmp_path))
    held.release()
    assert claim(ResultsFolder(tmp_path)).is_locked


def test_the_next_run_clears_drafts_and_tries_failed_tasks_again(tmp_path):
    folder = ResultsFolder(tmp_path)
    (folder.drafts / "half").mkdir(parents=True)
    folder.receipts.mkdir()
    folder.receipt("sound").write_text("{}")
    folder.receipt("failed").write_text('{"key": "why"}')
    clear_up(folder)
    assert [path.name for path in folder.work.glob("*/*")] == ["sound.json"]
