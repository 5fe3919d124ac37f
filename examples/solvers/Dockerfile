# The image of the two example solvers. It needs nothing of nestsolve's.
#
#   docker build --tag registry.example.org/or-lab/solvers:1 examples/solvers
FROM python:3.13-slim-bookworm
# A solver's command starts in this folder.
WORKDIR /solvers
COPY requirements.txt ./
RUN pip install --no-cache-dir --only-binary :all: --requirement requirements.txt
COPY greedy.py exact.py ./
USER 65532:65532
