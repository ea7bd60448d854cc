"""A service's address: the login that it may hold, and the proxy that leads to it."""

import ipaddress
import re
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

# A password may hold a / or a # that was not escaped, so the login ends at the last @.
_WITH_LOGIN = re.compile(r"(?P<scheme>[A-Za-z][\w+.-]*://)?(?P<login>.*)@(?P<rest>.*)", re.DOTALL)
_USUAL_PORTS = {"http": 80, "https": 443}


def split_login(url: str) -> tuple[str, str | None]:
    """Take `user:password` out of a URL, so that the rest can be shown.

    >>> split_login("https://ann:a%20secret@ranks.example/api")
    ('https://ranks.example/api', 'ann:a secret')
    """
    found = _WITH_LOGIN.fullmatch(url)
    if found is None:
        return url, None
    return (found["scheme"] or "") + found["rest"], unquote(found["login"])


def proxy_for(url: str) -> str | None:
    """Find the proxy that the environment names for a URL, as requests and curl do."""
    address, proxies = urlsplit(url), getproxies()
    proxy = proxies.get(address.scheme) or proxies.get("all")
    if not proxy:
        return None
    host, port = address.hostname or "", address.port or _USUAL_PORTS.get(address.scheme)
    exceptions = proxies.get("no", "").replace(",", " ").split()
    if "*" in exceptions or proxy_bypass(f"{host}:{port}") or any(_is_within(host, entry) for entry in exceptions):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def _is_within(host: str, network: str) -> bool:
    """Whether the host is an address in a network such as 127.0.0.0/8. A single address is a network too."""
    try:
        return ipaddress.ip_address(host) in ipaddress.ip_network(network.strip("[]"), strict=False)
    except ValueError:
        return False
