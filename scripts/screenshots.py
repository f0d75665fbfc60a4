"""Take the manual's screenshots in JupyterLab and Voilà."""

import tempfile
from pathlib import Path

from . import browser

FOLDER = Path(__file__).parent.parent / "docs" / "images"
WIDGETS = {
    "growth": "GrowthExplorer",
    "maturity": "MaturityExplorer",
    "tagging": "TaggingProfiler",
    "population": "ElasticityInspector",
    "ageing": "AgeingInspector",
}


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        cells = ["import sharkwidgets as sw", *(f"sw.{name}()" for name in WIDGETS.values())]
        browser.write_notebook(Path(folder) / "widgets.ipynb", cells)
        with browser.server("lab", Path(folder)) as address, browser.browser_page(1150, 1300) as page:
            browser.run_notebook(page, address, "widgets.ipynb")
            for index, name in enumerate(WIDGETS):
                widget = browser.widgets(page).nth(index)
                widget.scroll_into_view_if_needed()
                page.wait_for_timeout(2000)
                widget.screenshot(path=FOLDER / f"{name}.png")
        with browser.server("app", Path(folder)) as address, browser.browser_page(1250, 830) as page:
            page.goto(address.format(""))
            browser.press_in_app(page, "Try the example")
            page.wait_for_timeout(2000)
            page.screenshot(path=FOLDER / "study.png")


if __name__ == "__main__":
    main()
