from PySide6.QtWidgets import QFileDialog, QLineEdit, QPushButton

from assistant.domain.units import Status
from ui.frame import PageName


def test_a_supervisor_reads_this_month_saves_it_and_is_told_of_a_bad_day(town, operator, tmp_path):
    operator.meanwhile(lambda: town.take("M1", town.open(), Status.ON_SCENE))
    operator.press("F7")
    view = operator.console.pages[PageName.PERIOD]
    operator.until(lambda: "1 case. " in view.sheet.toPlainText())
    for name, save, content in (
        ("cases.csv", view.export_cases, b"1001"),
        ("march.html", view.save_html, b"1 March 2026 to 3 March 2026"),
        ("march.pdf", view.save_pdf, b"/Image"),
    ):
        save(tmp_path / name)
        operator.sees(name)
        assert content in (tmp_path / name).read_bytes()
    view.save_pdf(tmp_path / "nowhere" / "march.pdf")
    operator.sees("Cannot write")
    operator.type("x")
    operator.press("Return")
    assert "is not a date" in view.status.text()
    assert view.sheet.toPlainText() == ""


def test_a_name_typed_without_its_ending_still_opens_as_a_pdf(operator, tmp_path):
    operator.press("F7")
    view = operator.console.pages[PageName.PERIOD]
    save = next(each for each in view.findChildren(QPushButton) if "PDF" in each.text())
    operator.until(save.isEnabled)
    save.click()
    dialog = view.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "march"))
    dialog.accept()
    operator.sees("march.pdf")
    assert (tmp_path / "march.pdf").read_bytes().startswith(b"%PDF")
