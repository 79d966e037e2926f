# Each target installs what it needs. That includes Debian packages, with sudo unless you are root.
RUN = .venv/run/bin
TEST = .venv/test/bin
# A file's tests share their simulated data, so each file stays in one process. ARGS="-n 0" runs all in one.
SIDE_BY_SIDE = --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
# These need programs that the Windows Python does not have: QGIS, Chromium, git and pip. Dask's cluster hangs in Wine.
NOT_ON_WINDOWS = --ignore tests/qgis_plugin --ignore tests/report/test_report_viewers.py --ignore tests/test_packaging.py \
	--deselect tests/network/test_network_scan.py::test_a_dask_cluster_gives_the_same_outputs

.PHONY: help demo test test-windows lint zip bench clean

help:
	@echo "make demo    run SlipScan on simulated data (installs RTKLIB)"
	@echo "make test    run every check and test (installs QGIS, RTKLIB, Chromium and Xvfb)"
	@echo "make test-windows   run tests on a Windows Python (installs Wine)"
	@echo "make lint    run ruff, mypy, import-linter and Bandit only"
	@echo "make zip     build the QGIS plugin, dist/slipscan.zip"
	@echo "make bench   measure fixes, detection, repair and speed, on SLIPSCAN_DATA or on simulated files"
	@echo "make clean   remove the virtual environments and what was built"

demo:
	@sh scripts/setup.sh run
	$(RUN)/slipscan demo

# QGIS takes its Python from the first python3 on PATH, which must be the system's.
test: lint
	PATH="/usr/bin:$$PATH" $(TEST)/pytest $(SIDE_BY_SIDE) $(ARGS)

test-windows:
	@sh scripts/setup.sh windows
	sh scripts/wine-python.sh -m pytest $(SIDE_BY_SIDE) $(NOT_ON_WINDOWS) $(ARGS)
	sh scripts/same-on-windows.sh

lint:
	@sh scripts/setup.sh test
	$(TEST)/ruff check .
	MYPYPATH=.venv/test/source $(TEST)/mypy -p slipscan
	PYTHONPATH=.venv/test/source $(TEST)/lint-imports --no-cache
	$(TEST)/bandit --quiet -c pyproject.toml -r .

zip:
	python3 scripts/build_zip.py

bench:
	@sh scripts/setup.sh bench
	$(RUN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv/run .venv/test .venv/windows build dist slipscan.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis
