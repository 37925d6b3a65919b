"""A user's program against the first release, run in a copy of this folder. It is never rewritten."""

import json
import subprocess
import sys

import anchorlog

capacity = anchorlog.design_capacity(["17 kN", "16 kN", "18 kN"], design_force="19 kN")
assert (capacity.ok, capacity.tests, capacity.capacity_kn, capacity.pins) == (True, 3, 10, 2)
assert [(test.status, test.procedure) for test in capacity.results] == [("at_least", "peak")] * 3

plan = anchorlog.plan_job("job.toml", db="anchorlog.db")
guy = plan.points[0]
assert (guy.name, guy.count, guy.pin, f"{guy.basis}", guy.pins) == ("Guy", 6, "long", "test", 3)
assert json.loads(json.dumps(plan.as_dict()))["points"][0]["basis"] == "test"
assert all(isinstance(notice.code, str) and notice.message for notice in plan.warnings)

options = anchorlog.ReadOptions(force_unit="kN", columns={"load": "2"})
assert anchorlog.evaluate_pull("pull.csv", procedure="peak", options=options).failure_load_kn > 0
assert anchorlog.convert_wind(pressure="500 N/m2", height="5 m", terrain="II").beaufort == 8
assert anchorlog.check_vibration("stand.alg", limit="10 %g").verdict == "exceeded"
stands = anchorlog.check_stands("job.toml")
assert (stands.ok, [stand.name for stand in stands.stands]) == (False, ["north", "bridge"])
assert anchorlog.find_modes("modes.alg", occupied=True).verdict == "met"

log = anchorlog.import_files(["pull.alg"], db="new.db").logs[0]
assert (log.outcome, log.kind) == ("new", "pull")
assert anchorlog.edit_log(log.id, angle_deg=30, reason="Measured", db="new.db").logs[0].angle_deg == 30
assert [one.id for one in anchorlog.list_logs(kind="pull", db="new.db").logs] == [log.id]

assert anchorlog.export_data("job.toml", output="points.csv").tables["points"] == len(plan.points)
report = anchorlog.write_report("job.toml", output="report.pdf")
assert not report.ok and {check.state for check in report.checks} <= {"met", "not_met", "not_established", "not_made"}
assert anchorlog.new_job("fair.toml").id == "fair"

try:
    anchorlog.design_capacity(["16"])
    raise SystemExit("A bare number was taken.")
except anchorlog.AnchorlogError:
    pass

done = subprocess.run([sys.executable, "-m", "anchorlog", "capacity", "16kN", "17kN", "--json"], capture_output=True)
assert (done.returncode, json.loads(done.stdout)["capacity_kn"]) == (3, None)
print("All as released.")
