"""`fecrt app`: serve the apps."""

import argparse
import ipaddress
import socket
import threading
import webbrowser


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=8866, metavar="P", help="default 8866; 0 takes any free port"
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="default 127.0.0.1, this computer only; 0.0.0.0 lets the whole network in",
    )
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument(
        "--max-pages",
        type=int,
        default=50,
        metavar="N",
        help="how many pages may be open at once (default 50)",
    )


def run(args: argparse.Namespace) -> int:
    if not 0 <= args.port <= 65535:
        raise ValueError(f"--port must be between 0 and 65535, not {args.port}.")
    if args.max_pages < 1:
        raise ValueError(f"--max-pages must be at least 1, not {args.max_pages}.")
    if not args.host.strip():
        raise ValueError("--host is empty. To let the whole network in, use --host 0.0.0.0.")

    from fecrt_widgets.server.app import listen, serve

    sockets = listen(args.host, args.port)
    host, port = sockets[0].getsockname()[:2]
    address = ipaddress.ip_address(host)
    url = _url(address, port)

    def announce() -> None:
        print(f"fecrt is ready at {url}  (Ctrl-C stops it)", flush=True)
        if not address.is_loopback:
            name = socket.gethostname() if address.is_unspecified else host
            print(f"Anyone who can reach {name}, port {port}, can use it.", flush=True)
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    print("Starting. The first time takes longer, while the statistics compile.", flush=True)
    serve(sockets, max_pages=args.max_pages, on_ready=announce)
    print("Stopped.")
    return 0


def _url(address: ipaddress.IPv4Address | ipaddress.IPv6Address, port: int) -> str:
    if address.is_unspecified:
        return f"http://localhost:{port}/"
    return f"http://[{address}]:{port}/" if address.version == 6 else f"http://{address}:{port}/"
