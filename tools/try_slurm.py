"""Run the workflow on a one-node Slurm of its own, and compare the results with a local run.

Needs root, and Debian's slurm-wlm and munge. Everything lives in a temporary folder and listens
on loopback only.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from tools.trial import exit_unless_equal, run_study, write_study

CLIENTS = ["sacct", "sacctmgr", "sbatch", "scancel", "scontrol", "sinfo", "squeue", "srun"]
SLURM_CONF = """
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=6000
PartitionName=trial Nodes=localhost Default=YES MaxTime=INFINITE State=UP
"""


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


def start(stack: ExitStack, folder: Path, *command: str) -> None:
    """Start a daemon that is stopped when the stack closes."""
    log = stack.enter_context((folder / f"{command[0]}.log").open("w"))
    process = subprocess.Popen(command, stdout=log, stderr=log)
    stack.callback(process.wait)
    stack.callback(process.terminate)


def start_slurm(stack: ExitStack, folder: Path) -> None:
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
    start(
        stack,
        folder,
        "munged",
        "--foreground",
        "--force",
        f"--socket={folder}/munge.socket",
        *files,
    )
    (folder / "slurm.conf").write_text(SLURM_CONF.format(folder=folder, ports=free_ports(2)))
    os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
    # Snakemake's executor drops SLURM_* variables, and the system's own config stays untouched.
    (folder / "bin").mkdir()
    for tool in filter(None, map(shutil.which, CLIENTS)):
        wrapper = folder / "bin" / Path(tool).name
        wrapper.write_text(f'#!/bin/sh\nSLURM_CONF="{folder}/slurm.conf" exec "{tool}" "$@"\n')
        wrapper.chmod(0o755)
    os.environ["PATH"] = f"{folder}/bin:{os.environ['PATH']}"
    time.sleep(1)
    start(stack, folder, "slurmctld", "-D")
    start(stack, folder, "slurmd", "-D", "-N", "localhost")
    stack.callback(subprocess.run, ["scancel", "--partition=trial"])
    for _ in range(30):
        time.sleep(1)
        if "idle" in subprocess.run(["sinfo"], capture_output=True, text=True).stdout:
            return
    sys.exit("Slurm did not start:\n" + "".join(log.read_text() for log in folder.glob("*.log")))


def main() -> None:
    if os.geteuid() or not all(map(shutil.which, ["munged", "slurmctld", "slurmd"])):
        sys.exit("Run this as root, after: apt-get install slurm-wlm munge")
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        folder = Path(name)
        config = write_study(folder / "study", measure_env="")
        start_slurm(stack, folder)
        # This Slurm has no accounting database to ask for a job's state.
        options = ["--slurm-status-command=squeue", "--slurm-no-account"]
        options += [
            "--slurm-init-seconds-before-status-checks=2",
            "--seconds-between-status-checks=2",
        ]
        on_slurm = run_study(config, folder / "slurm", "--profile=slurm", *options)
        jobs = subprocess.check_output(["squeue", "--states=COMPLETED", "--noheader"], text=True)
        local = run_study(config, folder / "local", "--quiet=all")
    exit_unless_equal(on_slurm, local)
    print(f"{len(jobs.splitlines())} Slurm jobs gave the same {len(local)} files as a local run.")


if __name__ == "__main__":
    main()
