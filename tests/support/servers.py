"""Real SPARQL servers on loopback, for tests and benchmarks."""

import gzip
import itertools
import resource
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import requests

GRAPH = "http://example.org/graph"
PREFIXES = """@prefix : <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
_graphs = itertools.count(1)


def hosted(server, *files):
    """Loads the files into a graph of their own, and gives the keys of that source."""
    graph = f"{GRAPH}/{next(_graphs)}"
    server.load(*files, graph=graph)
    return {"url": server.url, "graph": graph}


def free_ports(count):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [each.getsockname()[1] for each in sockets]
    for each in sockets:
        each.close()
    return ports


def find_program(name):
    return shutil.which(name, path=str(Path(sys.executable).parent)) or shutil.which(name)


@contextmanager
def running(command, folder, is_ready, gigabytes=None):
    log = folder / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    try:
        if gigabytes:  # One bad query can otherwise take all of the machine's memory.
            resource.prlimit(process.pid, resource.RLIMIT_AS, (gigabytes << 30,) * 2)
        deadline = time.monotonic() + 120
        while not is_ready(log.read_text(errors="replace")):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start:\n{log.read_text(errors='replace')[-2000:]}")
            time.sleep(0.05)
        yield process
    finally:
        process.kill()
        process.wait()


def read_plain(path):
    """The bytes and the ending of a file that may be gzipped."""
    path = Path(path)
    if path.suffix == ".gz":
        return gzip.decompress(path.read_bytes()), Path(path.stem).suffix
    return path.read_bytes(), path.suffix


class Virtuoso:
    def __init__(self, folder, http_port, sql_port, pid):
        self.folder, self.http_port, self.sql_port, self.pid = folder, http_port, sql_port, pid
        self.url = f"http://127.0.0.1:{http_port}/sparql"
        self.loads = 0

    def sql(self, statements):
        command = ["isql-vt", f"127.0.0.1:{self.sql_port}", "dba", "dba", "VERBOSE=OFF", "BANNER=OFF", "PROMPT=OFF"]
        done = subprocess.run([*command, f"EXEC={statements}"], capture_output=True, text=True, check=True)
        # isql exits with 0 whatever happens, and prints nothing when all went well.
        if (done.stdout + done.stderr).strip():
            raise RuntimeError(done.stdout + done.stderr)

    def load(self, *files, graph=GRAPH):
        statements = []
        for file in files:
            content, ending = read_plain(file)
            self.loads += 1
            name = f"load/{self.loads}{ending}"
            (self.folder / name).write_bytes(content)
            statements.append(f"ld_add('{name}', '{graph}');")
        failures = "select ll_file, ll_error from DB.DBA.load_list where ll_error is not null;"
        self.sql(f"{' '.join(statements)} rdf_loader_run(); checkpoint; {failures}")

    def peak_megabytes(self):
        """The most resident memory that it has had."""
        return int(Path(f"/proc/{self.pid}/status").read_text().partition("VmHWM:")[2].split()[0]) >> 10

    def forget(self, name):
        """Removes the triples that point at it."""
        self.sql(f"delete from DB.DBA.RDF_QUAD where O = iri_to_id('{name}');")


@contextmanager
def virtuoso(max_rows=10_000, max_sorted_rows=40_000, max_seconds=120):
    """By default with the limits of DBpedia's public endpoint."""
    http_port, sql_port = free_ports(2)
    settings = {
        "Database": {"DatabaseFile": "main.db", "TransactionFile": "main.trx", "TempStorage": "TempDatabase"},
        "TempDatabase": {"DatabaseFile": "temp.db", "TransactionFile": "temp.trx"},
        "Parameters": {
            "ServerPort": f"127.0.0.1:{sql_port}",
            "DisableUnixSocket": 1,
            "DirsAllowed": "load",
            "CaseMode": 2,
            "NumberOfBuffers": 40_000,
            "MaxDirtyBuffers": 30_000,
            "MaxQueryMem": "1G",
            "MaxSortedTopRows": max_sorted_rows,
        },
        "HTTPServer": {
            "ServerPort": f"127.0.0.1:{http_port}",
            "ServerThreads": 10,
            "MaxKeepAlives": 10,
            "EnabledGzipContent": 1,
            "Charset": "UTF-8",
        },
        "SPARQL": {"ResultSetMaxRows": max_rows, "MaxQueryExecutionTime": max_seconds},
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "load").mkdir()
        lines = [
            line
            for section, keys in settings.items()
            for line in (f"[{section}]", *(f"{key} = {value}" for key, value in keys.items()))
        ]
        (folder / "virtuoso.ini").write_text("\n".join(lines) + "\n")
        online = f"Server online at 127.0.0.1:{sql_port}"
        with running(["virtuoso-t", "+foreground"], folder, lambda log: online in log, gigabytes=10) as process:
            yield Virtuoso(folder, http_port, sql_port, process.pid)


class Oxigraph:
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}/query"

    def load(self, *files, graph=GRAPH):
        types = {".nt": "application/n-triples", ".ttl": "text/turtle", ".owl": "application/rdf+xml"}
        for file in files:
            content, ending = read_plain(file)
            if ending == ".owl":  # XML reads every line end as a line feed, but Oxigraph's parser does not.
                content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            reply = requests.post(
                self.url.replace("/query", "/store"),
                params={"graph": graph, "lenient": "true"},
                data=content,
                headers={"Content-Type": types[ending]},
                timeout=600,
            )
            assert reply.ok, reply.text


@contextmanager
def oxigraph(*options):
    (port,) = free_ports(1)
    with tempfile.TemporaryDirectory() as name:
        command = [find_program("oxigraph"), "serve", "--bind", f"127.0.0.1:{port}", *options]
        with running(command, Path(name), lambda log: "Listening" in log):
            yield Oxigraph(port)


class Jena(Oxigraph):
    """It is loaded in the same way."""


JARS = Path("/usr/share/java")


@contextmanager
def jena(max_seconds=120):
    (port,) = free_ports(1)
    wanted = "jena-arq jena-core jena-base jena-iri slf4j-api slf4j-nop commons-lang3 commons-io commons-codec guava"
    wanted += " commons-compress commons-csv dexx.collection jackson-core jackson-databind jackson-annotations"
    wanted += " jsonld-java titanium-json-ld jakarta.json-api protobuf thrift httpclient httpcore"
    path = ":".join([".", *(str(JARS / f"{each}.jar") for each in wanted.split())])
    command = ["java", "-Xmx2g", "-cp", path, Path(__file__).with_name("JenaServer.java"), str(port), str(max_seconds)]
    with tempfile.TemporaryDirectory() as name:
        # Debian has moved the classes of Xerces in this jar, but not their messages.
        with zipfile.ZipFile(JARS / "jena-core.jar") as jar:
            for member in (each for each in jar.namelist() if "/ext/xerces/" in each and each.endswith(".properties")):
                (target := Path(name, member.partition("/ext/")[2])).parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(jar.read(member))
        with running(command, Path(name), lambda log: "Listening" in log):
            yield Jena(port)
