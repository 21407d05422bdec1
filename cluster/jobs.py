"""Workers as the jobs of SLURM, PBS, SGE or LSF, through dask-jobqueue."""

import logging
import math
import shlex
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import dask.config
import platformdirs
from distributed import Adaptive, Client, Security

from .errors import ClusterError
from .job_states import FailedStarts
from .local import LOOPBACK
from .scheduler import MISSING_EXTRA, new_security, root_cause, scheduler_options
from .spec import BatchCluster, walltime_seconds

log = logging.getLogger(__name__)


def job_script(spec: BatchCluster, threads_a_run: int, logs: Path) -> str:
    """What is submitted, with stand-ins for the address and the keys. Nothing is started or written."""
    keys = Security(tls_ca_file="<ca>", tls_worker_cert="<cert>", tls_worker_key="<key>") if spec.tls else None
    protocol = "tls://" if spec.tls else "tcp://"
    with tempfile.TemporaryDirectory() as stand_in:
        try:
            options = _job_options(spec, threads_a_run, Path(stand_in))
            job = _cluster_class(spec).job_cls(f"{protocol}<scheduler>", "<name>", security=keys, **options)
        except (TypeError, ValueError, OSError) as error:
            raise ClusterError(f"dask-jobqueue refuses the cluster's settings: {error}") from None
        return str(job.job_script()).replace(stand_in, str(logs.absolute()))


@contextmanager
def batch_client(spec: BatchCluster, threads_a_run: int, logs: Path) -> Iterator[Client]:
    job_script(spec, threads_a_run, logs)
    kind = _cluster_class(spec)
    if not shutil.which(program := shlex.split(kind.job_cls.submit_command)[0]):
        raise ClusterError(f"{program} is not on the PATH: run optbench where you submit {spec.kind.upper()} jobs")
    security = new_security(spec)
    with ExitStack() as stack:
        stack.enter_context(dask.config.set({"distributed.deploy.lost-worker-timeout": "2s"}))
        try:
            if security:
                stack.enter_context(_worker_keys_on_disk(security))
            cluster = kind(
                security=security,
                scheduler_options=scheduler_options(spec, security),
                silence_logs=logging.CRITICAL,
                **_job_options(spec, threads_a_run, logs.absolute()),
            )
            stack.callback(_close, cluster)
            cluster.scale(jobs=1)
            cluster.sync(_submitted, cluster)  # a wrong queue or account shows here, not in a loop of retries
        except (OSError, RuntimeError, ValueError) as error:
            raise ClusterError(f"cannot start {spec.kind.upper()} jobs: {_brief(root_cause(error))}") from None
        cluster.adapt(
            Adaptive=_ByOpenTasks,
            minimum_jobs=1,
            maximum_jobs=spec.jobs,
            threads=spec.cores // threads_a_run,
            failed_starts=FailedStarts(spec.kind, logs),
        )
        log.info("Submitting up to %d jobs. Their logs go to %s", spec.jobs, logs)
        yield stack.enter_context(Client(cluster, set_as_default=False))


@contextmanager
def _worker_keys_on_disk(security: Security) -> Iterator[None]:
    """Under the home folder, where the jobs can read them and other users cannot."""
    home = platformdirs.user_state_dir("optbench", ensure_exists=True)
    with tempfile.TemporaryDirectory(prefix="keys-", dir=home) as folder:
        for name in ("tls_ca_file", "tls_worker_cert", "tls_worker_key"):
            (path := Path(folder, name)).touch(0o600)
            path.write_text(getattr(security, name))
            setattr(security, name, str(path))
        yield


class _ByOpenTasks(Adaptive):
    """As many jobs as there is work for. Dask's own rule guesses at durations, and may stop a worker in mid-run."""

    def __init__(self, *arguments: Any, threads: int, failed_starts: FailedStarts, **options: Any) -> None:
        self._threads, self._failed_starts = threads, failed_starts
        super().__init__(*arguments, **options)

    async def target(self) -> int:
        cluster: Any = self.cluster
        await self._failed_starts.attend(cluster)
        scheduler = cluster.scheduler
        busy = sum(bool(worker.processing) for worker in scheduler.workers.values())
        return max(busy, math.ceil(len(scheduler.tasks) / self._threads))


async def _submitted(cluster: Any) -> None:
    await cluster._correct_state()
    for job in list(cluster.workers.values()):
        await job


def _close(cluster: Any) -> None:
    try:
        cluster.close()
    except Exception as error:
        if any(job.job_id for job in cluster.workers.values()):
            log.warning("Some jobs may still be in the queue: %s", root_cause(error))


def _brief(message: str) -> str:
    """dask-jobqueue's message ends with what the batch system said."""
    return " ".join(message.rpartition("stderr:")[2].split())


def _cluster_class(spec: BatchCluster) -> Any:
    try:
        import dask_jobqueue
    except ImportError:
        raise ClusterError(MISSING_EXTRA) from None
    return getattr(dask_jobqueue, f"{spec.kind.upper()}Cluster")


def _job_options(spec: BatchCluster, threads_a_run: int, logs: Path) -> dict[str, Any]:
    seconds = walltime_seconds(spec.walltime)
    walltime = f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}"
    if spec.kind == "lsf":
        seconds -= seconds % 60
    else:
        walltime += f":{seconds % 60:02d}"
    worker = ["--nthreads", str(spec.cores // threads_a_run), "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
    options = {
        "job_name": "optbench",
        "cores": spec.cores,
        "memory": spec.memory,
        "processes": 1,
        "nanny": False,
        "walltime": walltime,
        "queue": spec.queue,
        "account" if spec.kind in ("slurm", "pbs") else "project": spec.account,
        "python": spec.python,
        "interface": spec.interface,
        "log_directory": str(logs),
        "job_script_prologue": [f"export OPTBENCH_JOB_ENDS=$(($(date +%s) + {seconds}))", *spec.job_script_prologue],
        "job_extra_directives": spec.job_extra_directives,
        "worker_extra_args": [*worker, *spec.options.get("worker_extra_args", ())],
    }
    if spec.kind == "lsf":
        options["use_stdin"] = True
    extra = {name: value for name, value in spec.options.items() if name != "worker_extra_args"}
    if taken := sorted(extra.keys() & options.keys() - {"job_name", "log_directory", "use_stdin"}):
        raise ClusterError(f"'{taken[0]}' cannot be set under [options]")
    return options | extra
