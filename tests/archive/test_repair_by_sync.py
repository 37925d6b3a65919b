"""A log that has changed in the archive is fetched again."""

import pytest

from anchorlog import sync_logs
from anchorlog.rig import download
from anchorlog.rig.client import RigClient
from tests.archive.test_archive import DAMAGE, sql
from tests.link.cards import archived, make_log, put_on_card
from tests.link.wires import BRISK, Cable, idle_bench


@pytest.mark.parametrize("way", ["port", "card"])
def test_sync_repairs_it(tmp_path, monkeypatch, way):
    log, db = make_log(1, 20), tmp_path / "site.db"
    put_on_card(tmp_path / "card", log)
    bench = idle_bench(tmp_path)
    monkeypatch.setattr(download, "connect", lambda port: RigClient(Cable(bench), BRISK))
    origin = {"port": "cable"} if way == "port" else {"card": tmp_path / "card"}
    sync_logs(db=db, **origin)
    sql(db, DAMAGE[0])
    assert [one.outcome for one in sync_logs(db=db, **origin).logs] == ["repaired"]
    assert archived(db) == [log]
