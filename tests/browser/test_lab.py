"""`fecrt workshop` in real JupyterLab."""

from tests import harness, tour


def test_a_slider_changes_the_verdict_in_a_lesson(browser, faults, tmp_path):
    command = [harness.FECRT, "workshop", str(tmp_path / "lessons"), "--no-browser"]
    with harness.jupyter_server(command, home=tmp_path) as server:
        page = harness.new_page(browser, faults=faults)
        tour.move_a_slider_in_lab(page, server.url, tour.LESSON)
        page.context.close()
