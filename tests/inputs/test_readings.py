"""What an earlier build read stands in for reading again, until anything changes."""

import numpy as np

from sitegen.inputs import readings
from sitegen.inputs.data_files import FileContents
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.readings import Readings

TEXT = "month;Umsätze;b\n" + "".join(
    f"2020-{k:02};{k},1;{'' if k == 5 else k}\n" for k in range(1, 13)
)


def test_a_file_is_read_again_only_if_its_bytes_name_or_settings_differ(tmp_path, monkeypatch):
    real, calls = readings.examine, []
    monkeypatch.setattr(readings, "examine", lambda *given: calls.append(1) or real(*given))
    (path := tmp_path / "a.csv").write_text(TEXT, encoding="utf-8")
    first = Readings()
    read = first.examine(path, FileSettings())
    second = Readings(first.packed())
    kept = second.examine(path, FileSettings())
    assert (len(calls), second.packed(), kept.remarks) == (1, first.packed(), read.remarks)
    np.testing.assert_equal([vars(s) for s in kept.series], [vars(s) for s in read.series])

    assert len(second.examine(path, FileSettings(columns="b")).series) == 1
    assert second.examine(path.rename(tmp_path / "b.csv"), FileSettings()).series[0].file == "b.csv"
    path.write_text(TEXT.replace("12,1", "13,1"), encoding="utf-8")
    assert second.examine(path, FileSettings()).series[0].values[-1] == 13.1


def test_a_file_is_read_again_by_another_version_of_a_reader(tmp_path, monkeypatch):
    lines = (f"{2001 + k // 4}-Q{k % 4 + 1},{k + 1}\n" for k in range(16))
    (path := tmp_path / "sales.csv").write_text("period,sales\n" + "".join(lines))
    (first := Readings()).examine(path, FileSettings())
    monkeypatch.setattr(readings, "examine", lambda *given: FileContents([], ["read again"]))
    assert Readings(first.packed()).examine(path, FileSettings()).series
    monkeypatch.setattr(readings, "version", lambda name: "99")
    monkeypatch.setattr(readings, "_reader_versions", readings._reader_versions.__wrapped__)
    assert Readings(first.packed()).examine(path, FileSettings()).remarks == ["read again"]
