"""The routes: the home page, the four apps, and only what those need."""

import os
from http import HTTPStatus
from typing import Any

import jinja2
from jupyter_server.base.handlers import FileFindHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado.web import HTTPError, RedirectHandler, RequestHandler, StaticFileHandler
from voila.app import Voila
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from fecrt_widgets.server.files import TEMPLATE

_APPS = r"((?:analyse|explore|plan|check)\.ipynb)"
_KERNEL = r"(?P<kernel_id>\w+-\w+-\w+-\w+-\w+)"
_ASSET = r"(.*\.(?:js|css|svg|woff2?|ttf|eot))"

_EXPLANATIONS = {
    404: "There is no page at this address.",
    503: "This server has as many pages open as it can hold. Please try again in a few minutes.",
}

_templates = jinja2.Environment(loader=jinja2.FileSystemLoader(TEMPLATE), autoescape=True)


class _Page(RequestHandler):
    """A page that explains its errors in words, and shows no path or traceback."""

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        self.set_header("Content-Type", "text/html; charset=UTF-8")
        self.finish(
            _templates.get_template("error.html.j2").render(
                title=HTTPStatus(status_code).phrase,
                explanation=_EXPLANATIONS.get(status_code, "The page could not be opened."),
            )
        )


class Home(_Page):
    """The home page, which needs no kernel."""

    def get(self) -> None:
        from fecrt_widgets.pages.home import home_html

        self.finish(_templates.get_template("home.html.j2").render(body=home_html("voila/render/")))

    head = get


class App(_Page, TornadoVoilaHandler):
    """One of the apps, with a kernel of its own."""


class Pulse(KernelHandler):
    """A page asks after its kernel, and so keeps it even while its scripts are slow to load."""

    def on_finish(self) -> None:
        kernels: Any = self.kernel_manager
        kernels.keep(self.path_kwargs["kernel_id"])


class Channel(_Page, VoilaKernelWebsocketHandler):
    """The websocket between a page and its kernel."""


class Extension(_Page, FileFindHandler):
    """A script of the widgets' front ends."""


class NotFound(_Page):
    def prepare(self) -> None:
        raise HTTPError(404)


def routes(voila: Voila) -> list[tuple[Any, ...]]:
    """List every route. Voila's file browser and file downloads are left out on purpose."""
    app = {
        "template_paths": [os.fspath(TEMPLATE), *voila.template_paths],
        "config": voila.config,
        "voila_configuration": voila.voila_configuration,
    }
    scripts = next(path for path in voila.static_paths if os.path.isfile(f"{path}/voila.js"))
    return [
        (r"/", Home),
        (r"/voila/render/home\.ipynb", RedirectHandler, {"url": "/", "permanent": False}),
        (rf"/voila/render/{_APPS}", App, app),
        (rf"/api/kernels/{_KERNEL}", Pulse),
        (rf"/api/kernels/{_KERNEL}/channels", Channel),
        (rf"/voila/api/shutdown/{_KERNEL}", VoilaShutdownKernelHandler),
        (rf"/voila/static/{_ASSET}", StaticFileHandler, {"path": scripts}),
        (rf"/voila/labextensions/{_ASSET}", Extension, {"path": voila.labextensions_path}),
        (r".*", NotFound),
    ]
