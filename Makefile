# The entry points. Every path is relative, so the checkout may be in a folder whose name has a space.

# The Cargo profile of the native library and the program. `dev` builds faster and runs slower.
PROFILE ?= release
# The server of `make serve`.
NEO4J ?= $(OLDEST_NEO4J)
PORT ?= 7687

OLDEST_NEO4J := 5.26.30
NEWEST_NEO4J := 2026.08.1

JAR := dist/cfpq-neo4j.jar
PROGRAM := dist/cfpq
FAULT_LIBRARY := target/fault/library
OLDEST_CLASSPATH := target/neo4j/$(OLDEST_NEO4J).classpath

# Naming the same packages each time gives the same features, so the engine is compiled once.
BENCH := cargo bench --quiet --locked -p cfpq-core -p cfpq-cli -p cfpq --bench

DOCKER ?= docker
MVN ?= mvn
MAVEN := $(MVN) --batch-mode --no-transfer-progress
SUREFIRE := $(MAVEN) -Pintegration -pl tests/neo4j surefire:test
comma := ,
space := $(subst ,, )
# Leaves out the tests with some tags, and the slow ones unless ALL is set.
without = -DexcludedGroups=$(subst $(space),$(comma),$(strip $1 $(if $(ALL),,slow))) $(if $(ALL),-Dcfpq.test.all)
BOLT_SUITE := -Dgroups=bolt $(if $(TEST),'-Dtest=$(TEST)')
JAVA := $(if $(JAVA_HOME),"$(JAVA_HOME)/bin/java",java) @tests/neo4j/jvm.options \
	-cp "tests/neo4j/target/classes:bench/neo4j/target/classes:$$(cat tests/neo4j/target/classpath)"

SPARK_MAVEN := $(MAVEN) -pl bench/spark -am
SPARK_JAVA := $(if $(JAVA_HOME),"$(JAVA_HOME)/bin/java",java) @tests/spark/jvm.options \
	-cp "dist/cfpq-spark.jar:tests/spark/target/classes:bench/spark/target/classes:$$(cat tests/spark/target/classpath)"
# Without the first two, Spark listens on the machine's outward address.
export SPARK_LOCAL_IP := 127.0.0.1
export SPARK_LOCAL_HOSTNAME := 127.0.0.1
export SPARK_HOME := $(CURDIR)/target/spark
export SPARK_SCALA_VERSION := 2.13

export PATH := $(CURDIR)/.tools/venv/bin:$(PATH)
# Maven's runs are too short for the optimising compiler to pay.
export MAVEN_OPTS ?= -XX:TieredStopAtLevel=1 -XX:+UseSerialGC
export CFPQ_DATA ?= $(CURDIR)/../shared/data

# Servers and timings need the cores to themselves.
.NOTPARALLEL:
.DELETE_ON_ERROR:
.PHONY: help demo serve dist native jar classpath tools clean format test lint lint-rust lint-java lint-python lint-containers \
	test-rust-half test-plugin-half test-rust test-released test-packages test-neo4j test-servers test-bolt docker-test bench bench-solver bench-neo4j bench-neo4j-cases bench-neo4j-load

help:
	@sed -n 's/^## //p' Makefile

## make demo         run the README's query in an embedded Neo4j
demo: jar
	@$(JAVA) -XX:TieredStopAtLevel=1 org.cfpq.harness.Demo

## make serve        start a Neo4j server with the plugin on loopback (NEO4J=version, PORT=number)
serve: jar target/neo4j/$(NEO4J).classpath
	@$(JAVA) org.cfpq.harness.Serve $(NEO4J) $(PORT)

## make dist         write dist/cfpq-neo4j.jar and dist/cfpq
dist: $(PROGRAM) jar

## make dist-spark   write dist/cfpq-spark.jar
.PHONY: dist-spark demo-spark test-spark bench-spark bench-spark-cases
dist-spark: native
	$(SPARK_MAVEN) --quiet -Pspark package -DskipTests
	@mkdir -p dist && cp spark/target/cfpq-spark.jar dist/

## make demo-spark   run the README's question on a local Spark
demo-spark: dist-spark
	@$(SPARK_JAVA) -XX:TieredStopAtLevel=1 org.cfpq.harness.Demo

## make native       build the JNI library into target/native
native:
	@scripts/build-native library $(PROFILE)

$(PROGRAM): native
	@scripts/build-native program $(PROFILE)

$(FAULT_LIBRARY): native
	@scripts/build-native faults $(PROFILE)

# Also compiles the test harness and the benchmark.
jar: native $(OLDEST_CLASSPATH)
	$(if $(IS_PACKAGED),,$(MAVEN) --quiet -Pintegration package -DskipTests)
	@mkdir -p dist && cp procedures/target/cfpq-neo4j.jar $(JAR)

classpath: $(OLDEST_CLASSPATH)

target/neo4j/%.classpath: tests/neo4j/release/pom.xml
	$(MAVEN) --quiet --file $< -Dneo4j.version=$* -Dmdep.outputFile="$(CURDIR)/$@" dependency:build-classpath
	@touch $@

## make tools        install the optional tools into .tools (needs Python)
tools:
	python3 -m venv .tools/venv
	.tools/venv/bin/python -m pip install --quiet --disable-pip-version-check --requirement scripts/tools.txt

## make tools-spark  install PySpark into .tools, for the test of the manual's Python
.PHONY: tools-spark
tools-spark: tools
	.tools/venv/bin/python -m pip install --quiet --disable-pip-version-check --upgrade --target .tools/pyspark \
		pyspark==$$(sed -n 's/.*<spark.version>\(.*\)<.*/\1/p' pom.xml)

## make format       format all sources
format:
	cargo fmt --all
	$(MAVEN) --quiet -Pintegration,spark spotless:apply

clean:
	rm -rf target dist java-bridge/target procedures/target tests/neo4j/target bench/neo4j/target \
		spark/target tests/spark/target bench/spark/target

## make test         lint and test every part
test: lint test-rust-half test-plugin-half

## make test-all     the same with the slow tests, and on every set-up of the servers
.PHONY: test-all
test-all:
	$(MAKE) ALL=yes test

# CI runs the halves side by side. Only the second may use Maven, the release build or the optional tools.
test-rust-half: lint-rust test-rust
test-plugin-half: lint-python lint-containers lint-java test-neo4j test-servers test-spark

lint: lint-rust lint-java lint-python lint-containers

# CI makes Clippy the compiler, so that one build serves the lints and the tests. Another wrapper does not lint.
IS_CLIPPY := $(findstring clippy-driver,$(RUSTC_WORKSPACE_WRAPPER))
lint-rust:
	cargo fmt --all --check
	cargo $(if $(IS_CLIPPY),build,clippy) --locked --workspace --all-targets --all-features $(if $(IS_CLIPPY),,-- -D warnings)

# Error Prone sees only what is compiled anew, hence `clean`. The jar's unit tests run here too.
# It leaves all that `jar` would build, which is then not built again in this run.
lint-java: native
	$(MAVEN) -Pintegration,lint clean package -Dintegration.skip
	$(eval IS_PACKAGED := yes)

lint-python:
	@scripts/lint-python

lint-containers:
	@scripts/lint-containers

test-rust: $(OLDEST_CLASSPATH)
	cargo test --locked --workspace --all-features
	@for expected in examples/*.out; do echo "example $$(basename $$expected .out)"; \
		"$${CARGO_TARGET_DIR:-target}"/debug/examples/$$(basename $$expected .out) | diff $$expected - || exit; \
	done

# The part of test-rust that holds the program and the library to what was released.
test-released:
	cargo build --locked -p cfpq-cli
	cargo test --locked -p cfpq-released

## make test-packages  build the program and a user of the library from the packaged crates, outside the checkout
test-packages:
	@tests/packages/run

# The tests that start databases of their own. TEST=ClassName picks some.
test-neo4j: $(if $(ALL)$(TEST),dist,jar) $(FAULT_LIBRARY) target/neo4j/$(NEWEST_NEO4J).classpath
	$(SUREFIRE) -DforkCount=2 $(if $(TEST),'-Dtest=$(TEST)' -Dcfpq.test.all,$(call without,bolt))

# The Bolt suite on both lines of Neo4j, and with ALL also through the public API.
test-servers: jar target/neo4j/$(NEWEST_NEO4J).classpath
	@for access in kernel $(if $(ALL)$(TEST),public); do \
		$(call on-server,$(OLDEST_NEO4J),) & oldest=$$!; \
		$(call on-server,$(NEWEST_NEO4J),$(if $(ALL)$(TEST),,notation)); newest=$$?; \
		wait $$oldest; oldest=$$?; \
		cat target/neo4j/*-$$access.log; \
		[ $$oldest$$newest = 00 ] || exit 1; \
	done

# One suite mostly waits for its server, so two run side by side.
on-server = $(JAVA) org.cfpq.harness.WithServer $1 $$access $(SUREFIRE) $(BOLT_SUITE) $(call without,$2) \
	-DtempDir=surefire-$1 -Dsurefire.reportNameSuffix=$1-$$access > target/neo4j/$1-$$access.log 2>&1

# Lints Spark's modules, and tests the finished jar. TEST=ClassName picks some tests.
test-spark: native
	@rm -rf spark/target tests/spark/target bench/spark/target
	$(SPARK_MAVEN) -Pspark,lint package '-Dtest=$(or $(TEST),org/cfpq/test/*)' -Dsurefire.failIfNoSpecifiedTests=false \
		$(if $(TEST),,$(call without,))

## make test-bolt    run the Bolt suite on the empty database at CFPQ_BOLT_URI (CFPQ_BOLT_PASSWORD, if it has one)
test-bolt:
	@test -n "$$CFPQ_BOLT_URI" || { echo "Set CFPQ_BOLT_URI to the address of an empty database." >&2; exit 1; }
	$(MAVEN) -Pintegration -pl tests/neo4j test $(BOLT_SUITE)

## make docker-test  run the Bolt suite against the container
docker-test:
	@DOCKER="$(DOCKER)" docker/test $(MAKE) --no-print-directory test-bolt

## make bench        run the benchmarks; each part below also runs alone
bench: bench-solver bench-neo4j bench-neo4j-cases bench-neo4j-load

##   bench-solver       the solver's speed (SOLVER_ARGS=--help lists its sections and how to add peers)
bench-solver: dist bench-peers
	@python3 -m bench.solver --program $(PROGRAM) --crates target/peers/release $(SOLVER_ARGS)

.PHONY: bench-peers
bench-peers:
	cargo build --quiet --release --locked --manifest-path bench/peers/.package/Cargo.toml --target-dir target/peers

##   bench-neo4j        the plugin's speed (ONLY=pattern picks rows, PUBLISHED_JAR=file adds the published plugin)
bench-neo4j: dist $(FAULT_LIBRARY)
	@$(JAVA) -Xms4g -Xmx4g -XX:+AlwaysPreTouch org.cfpq.bench.Main '$(ONLY)' '$(PUBLISHED_JAR)'

##   bench-neo4j-cases  the published counts that are too slow for `make test`, through Cypher
bench-neo4j-cases: jar
	$(SUREFIRE) -Dtest=PublishedCountsTest -Dcfpq.test.slow -Dintegration.jvm=-Xmx6g

##   bench-spark        Spark's two modes beside DataFrame joins and the program (ONLY=joins, listing, partitions, chain)
bench: bench-spark bench-spark-cases
bench-spark: $(PROGRAM) dist-spark
	@$(SPARK_JAVA) -Xmx8g org.cfpq.bench.Main '$(ONLY)'

##   bench-spark-cases  every case and quick published count, in both modes and with 1, 2 and 7 partitions
bench-spark-cases: native
	$(SPARK_MAVEN) -Pspark package '-Dtest=CasesTest' -Dsurefire.failIfNoSpecifiedTests=false -Dcfpq.test.slow -Dintegration.jvm=-Xmx4g

##   bench-paths        paths, subgraphs and forests (ONLY=shortest, explain, subgraph, first, long, forest, parse, diamonds)
.PHONY: bench-paths
bench: bench-paths
bench-paths:
	@$(BENCH) paths -- $(ONLY)

##   bench-strategy     the choice of solver, beside each one forced (ONLY=thresholds, planning, random, pair)
.PHONY: bench-strategy
bench: bench-strategy
bench-strategy:
	@$(BENCH) strategy -- $(ONLY)

##   bench-neo4j-load   32 clients and a writer on a server (DURATION=seconds)
DURATION ?= 300
bench-neo4j-load: jar
	@$(JAVA) org.cfpq.bench.Load $(DURATION)

##   bench-neo4j-history  concurrent writers, with the cache and watches judged after every batch (COMMITS=number)
COMMITS ?= 1000000
.PHONY: bench-neo4j-history
bench-neo4j-history: jar
	@$(JAVA) org.cfpq.bench.LongHistory $(COMMITS)

##   bench-grammar      how fast grammars compile, are refused and stop
.PHONY: bench-grammar
bench: bench-grammar
bench-grammar:
	@$(BENCH) grammar

##   bench-files        every published count and digest, and how fast the program loads and prints
.PHONY: bench-files
bench: bench-files
bench-files:
	@$(BENCH) files

##   bench-library      combinators beside text, and parsing up to a million tokens
.PHONY: bench-library
bench: bench-library
bench-library:
	@$(BENCH) library

## make bench-gpu    dense graphs on a GPU, beside the processor's matrix algorithm (VERTICES=sizes)
.PHONY: bench-gpu
bench-gpu:
	@cargo bench --quiet --locked -p cfpq-gpu --bench dense -- $(VERTICES)
