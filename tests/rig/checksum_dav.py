"""Serves one flat folder to read, over WebDAV with ownCloud's checksums, as a cloud drive would.

Usage: python3 checksum_dav.py PORT FOLDER
"""

import hashlib
import sys
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


def describe(path: Path, address: str) -> str:
    date = formatdate(path.stat().st_mtime, usegmt=True)
    facts = f"<d:getlastmodified>{date}</d:getlastmodified>"
    if path.is_dir():
        facts += "<d:resourcetype><d:collection/></d:resourcetype>"
    else:
        content = path.read_bytes()
        facts += (f"<d:getcontentlength>{len(content)}</d:getcontentlength><oc:checksums>"
                  f"<oc:checksum>SHA1:{hashlib.sha1(content).hexdigest()}</oc:checksum>"
                  "</oc:checksums>")
    return (f"<d:response><d:href>{address}</d:href><d:propstat><d:prop>{facts}</d:prop>"
            "<d:status>HTTP/1.1 200 OK</d:status></d:propstat></d:response>")


class Handler(BaseHTTPRequestHandler):
    def answer(self, status: int, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def do_PROPFIND(self) -> None:
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        folder = Path(sys.argv[2])
        items = [describe(folder, "/"), *(describe(path, f"/{path.name}")
                                          for path in folder.iterdir())]
        self.answer(207, ('<d:multistatus xmlns:d="DAV:" xmlns:oc="http://owncloud.org/ns">'
                          f'{"".join(items)}</d:multistatus>').encode())

    def do_GET(self) -> None:
        content = (Path(sys.argv[2]) / Path(self.path).name).read_bytes()
        first, last = self.headers.get("Range", "bytes=0-").removeprefix("bytes=").split("-")
        self.answer(206, content[int(first):int(last or len(content)) + 1])


if __name__ == "__main__":
    ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1])), Handler).serve_forever()
