"""The components in JupyterLab, which has its own ideas about keys and threads."""

import nbformat
from playwright.sync_api import expect

from tests import harness

CELL = """import fecrt_widgets as fw
study = fw.StudyState(n=15, simulations=500)
fw.Dashboard(controls=[fw.Controls(study, "n")], views=[fw.FrequencyView(study)])"""


def test_keys_reach_a_control_and_a_simulation_follows(browser, faults, tmp_path):
    lessons = tmp_path / "lessons"
    lessons.mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, lessons / "mine.ipynb")
    command = [harness.FECRT, "workshop", str(lessons), "--no-browser"]
    with harness.jupyter_server(command, home=tmp_path) as server:
        page = harness.new_page(browser, faults=faults)
        page.goto(f"{server.url}lab/tree/mine.ipynb?token={harness.TOKEN}")
        page.get_by_text("| Idle").wait_for()
        page.locator(".jp-Notebook .jp-InputPrompt").first.click()
        page.keyboard.press("Shift+Enter")
        plot = page.locator(".fecrt-plot")
        expect(plot).to_contain_text("N = 15;")
        page.get_by_role("slider", name="Number of animals").press("ArrowRight")
        expect(plot).to_contain_text("N = 16;")
        entry = page.get_by_role("textbox", name="Number of animals")
        entry.fill("33")
        entry.press("Enter")
        expect(plot).to_contain_text("N = 33;")
        page.context.close()
