FROM python:3.11-bookworm

# Java needs a font and the last library to draw a plot's PNG.
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
      default-jdk maven fontconfig fonts-dejavu-core libharfbuzz0b \
 && rm -rf /var/lib/apt/lists/*

# Not root, so that the files written to the checkout belong to its owner.
RUN useradd --create-home --shell /bin/bash reader
