"""Network namespaces of a test's own."""

import contextlib
import secrets
import shutil
import subprocess

import pytest


def require_namespaces():
    programs = shutil.which("unshare") and shutil.which("ip")
    if not programs or subprocess.run(["unshare", "-n", "true"], capture_output=True).returncode:
        pytest.skip("network namespaces cannot be made here")


def ip(*arguments):
    subprocess.run(["ip", *arguments], check=True)


@contextlib.contextmanager
def two_hosts():
    """The names of two namespaces, joined to each other and to nothing else by a link `wire`."""
    require_namespaces()
    hosts = [f"bci-test-{secrets.token_hex(4)}" for _ in range(2)]
    with contextlib.ExitStack() as stack:
        for host in hosts:
            if subprocess.run(["ip", "netns", "add", host], capture_output=True).returncode:
                pytest.skip("named network namespaces cannot be made here")
            stack.callback(ip, "netns", "delete", host)
        ip(
            "link",
            "add",
            "wire",
            "netns",
            hosts[0],
            "type",
            "veth",
            "peer",
            "wire",
            "netns",
            hosts[1],
        )
        for number, host in enumerate(hosts, 1):
            ip("-n", host, "address", "add", f"192.0.2.{number}/24", "dev", "wire")
            ip("-n", host, "link", "set", "lo", "up")
            set_link(host, "up")
        yield hosts


def set_link(host, state):
    ip("-n", host, "link", "set", "wire", state)
    if state == "up":  # LSL looks for streams by broadcast, which needs a route
        ip("-n", host, "route", "replace", "default", "dev", "wire")
