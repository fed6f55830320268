# Folders of further Go modules, which `make test` and `make lint` also cover.
EXTRA_MODULES = cmd/internal/external cmd/examples/brokers
MODULES = . $(EXTRA_MODULES)

SCRIPTS = cmd/internal/scripts

# The packages that start goroutines or processes.
RACE_PACKAGES = ./solver ./history ./history/format/... ./obligations ./obligations/internal/queue/... \
	./obligations/crosscheck ./obligations/prove ./obligations/queuetest ./obligations/verify
# Tests that only feed more inputs to code that others already run there.
RACE_SKIP = Example|Mutants|Traps|Styles|Spellings|Linked|FaultySamples|Variation|RoundTrip|Cvc5Agrees

LINT_VERSION = v2.15.0
LINT = $(CURDIR)/bin/golangci-lint-$(LINT_VERSION)/golangci-lint

# make bench FASTLIN=path FPTLIN=path HARD=folder FILES='a.jsonl' BENCHFLAGS='-only 1m'
# Each is optional. FASTLIN and FPTLIN name those checkers' binaries.
FASTLIN =
FPTLIN =
HARD = $(wildcard ../shared/hard)
FILES =
BENCHFLAGS =

# make dist VERSION=v1.0.0 PLATFORMS=linux/amd64
VERSION = $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS = linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

.PHONY: build demo brokers test lint bench dist

build:
	go build -o bin/qproof ./cmd/qproof

demo: build
	@$(SCRIPTS)/need.sh z3
	@$(SCRIPTS)/demo.sh bin/qproof testdata

# make brokers SCENARIOS='redis-kill nats-kill'; all of them by default.
brokers: build
	@$(SCRIPTS)/need.sh redis-server nats-server
	go -C cmd/examples/brokers build -o "$(CURDIR)/bin/brokers" .
	bin/brokers -out bin/histories $(SCENARIOS)

# The race detector needs a C compiler. Vetting is left to lint.
test:
	@$(SCRIPTS)/need.sh z3 cvc5 parallel cc chromium zsh fish redis-server nats-server
	for module in $(MODULES); do (cd $$module && go test -vet=off ./...) || exit; done
	CGO_ENABLED=1 go test -vet=off -race -short -skip '$(RACE_SKIP)' $(RACE_PACKAGES)

lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "run gofmt on: $$unformatted" >&2; exit 1; }
	for module in $(MODULES); do (cd $$module && go build -o /dev/null ./... && go vet ./...) || exit; done
	test -x "$(LINT)" || GOBIN="$$(dirname "$(LINT)")" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	for module in $(MODULES); do (cd $$module && "$(LINT)" run --config "$(CURDIR)/.golangci.yml" ./...) || exit; done

bench: build
	@$(SCRIPTS)/need.sh z3
	go build -o bin/bench ./cmd/internal/bench
	bin/bench -qproof bin/qproof -fastlin "$(FASTLIN)" -fptlin "$(FPTLIN)" -hard "$(HARD)" $(BENCHFLAGS) $(FILES)

dist:
	@$(SCRIPTS)/need.sh zip
	$(SCRIPTS)/dist.sh "$(VERSION)" dist $(PLATFORMS)
