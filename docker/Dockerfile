# One image for every role. Build it from the project's top folder:
#   docker build --file docker/Dockerfile --tag gateplan:local .

# Any Debian-like image with Python 3.11 to 3.14, which the pins have wheels for, and its venv module will do.
ARG BASE_IMAGE=python:3.11.16-slim-bookworm

FROM ${BASE_IMAGE} AS base
# Kernels for the generic CPU are valid on every machine of the architecture, not just on the one that built them.
ENV PATH=/opt/gateplan/bin:$PATH \
    GATEPLAN_CACHE_DIR=/opt/gateplan/kernels \
    NUMBA_CPU_NAME=generic

FROM base AS build
WORKDIR /source
# The dependencies come first, so that a change to the code does not fetch them again.
COPY pyproject.toml constraints.txt ./
RUN python3 -m venv /opt/gateplan \
    && python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" > requirements.txt \
    && pip install --no-cache-dir --only-binary :all: --constraint constraints.txt --requirement requirements.txt
COPY README.md ./
COPY solver solver
COPY services services
COPY docker/health.py /opt/gateplan/bin/gateplan-health
# The kernels' cache is keyed on the package's path, so they are compiled where they will run.
RUN pip install --no-cache-dir --no-deps . \
    && pip uninstall --yes pip setuptools \
    && python -c "import gateplan; gateplan.warm_up()" \
    && chmod 755 /opt/gateplan/bin/gateplan-health

FROM base
RUN groupadd --gid 10001 gateplan \
    && useradd --uid 10001 --gid 10001 --no-log-init --home-dir /data --shell /usr/sbin/nologin gateplan \
    && install --directory --owner 10001 --group 10001 /data
COPY --from=build /opt/gateplan /opt/gateplan
# On this address the service refuses to start without API keys.
ENV GATEPLAN_HOST=0.0.0.0 \
    GATEPLAN_DATA_DIR=/data \
    PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s CMD ["gateplan-health"]
ENTRYPOINT ["gateplan"]
CMD ["serve"]
