"""Tells the optional webhook of a failed run."""

import httpx

from dagster_project.settings import salvage
from dagster_project.store.home import Home


def report_failure(home: Home, reason: str) -> str | None:
    """Returns what went wrong with the webhook, if anything, without its address, which is often a secret."""
    if not (url := salvage(home.settings_file, "webhook_url")):
        return None
    # Chat services show `text`, and read these three characters as markup.
    shown = reason[:3000].replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    message = {"text": f"tsydb run failed: {shown}", "home": str(home.path), "problems": reason.splitlines()}
    try:
        response = httpx.post(url, json=message, timeout=20)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        return f"the webhook could not be reached ({type(error).__name__})"
    return None if response.is_success else f"the webhook answered {response.status_code}"
