from pathlib import Path
from typing import Annotated

import typer

from hil.cli._help import Command

app = typer.Typer(help="Work with the simulated bench.", no_args_is_help=True)


@app.command(cls=Command)
def serve(
    bench: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The bench to simulate. Default: the bundled one."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Fix the hidden errors and noise.")
    ] = None,
    prologix: Annotated[
        bool, typer.Option("--prologix", help="Be a Prologix adapter, not a VXI-11 gateway.")
    ] = False,
    write_bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a bench file for this server.")
    ] = None,
    realtime: Annotated[
        bool, typer.Option("--realtime", help="Let captures take their true time.")
    ] = False,
) -> None:
    """Serve the simulated bench on 127.0.0.1, and print its VISA resources as a JSON line."""
    import json
    import secrets
    import threading
    import time

    from hil import HilError, InputError
    from hil.acquisition import served_resources, simulate, stopping, write_served_bench
    from hil.cli._console import note
    from hil.config import example, load_bench

    bench = bench or example("bench-simulated.toml")
    loaded = load_bench(bench)
    seed = secrets.randbelow(2**31) if seed is None else seed
    try:
        server = simulate(loaded, seed, realtime=realtime).serve(prologix=prologix)
    except ValueError as error:
        raise InputError(f"{bench}: {error}") from None
    except OSError as error:
        raise HilError(f"cannot listen on 127.0.0.1: {error.strerror}") from None
    stop = threading.Event()
    with stopping(stop), server:
        resources = served_resources(loaded, server)
        if write_bench:
            write_served_bench(loaded, bench, server, write_bench)
        print(json.dumps(resources), flush=True)
        note(f"Serving a SIMULATED bench with seed {seed}. Ctrl-C ends it.")
        while not stop.is_set():
            time.sleep(0.1)  # on Windows, no signal interrupts a wait for an event
