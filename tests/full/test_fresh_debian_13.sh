#!/usr/bin/env bash
exec bash "$(dirname "$0")/test_fresh_debian.sh" trixie
