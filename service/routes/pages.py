"""The console and the API page. Everything that they load is served from here."""

from importlib.resources import files

from flask import Blueprint, Response, current_app, send_from_directory

blueprint = Blueprint("pages", __name__)

# Swagger UI styles its elements inline, and its icons are data URLs.
_DOCS_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'"
)


@blueprint.get("/")
def console() -> Response:
    return current_app.send_static_file("index.html")


@blueprint.get("/docs")
def docs() -> Response:
    response = current_app.send_static_file("docs.html")
    response.headers["Content-Security-Policy"] = _DOCS_POLICY
    return response


@blueprint.get("/docs/<any('swagger-ui.css', 'swagger-ui-bundle.js'):name>")
def swagger_ui(name: str) -> Response:
    return send_from_directory(str(files("flask_swagger_ui") / "dist"), name)
