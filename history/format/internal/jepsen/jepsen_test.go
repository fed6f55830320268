package jepsen_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestJepsenMeaning(t *testing.T) {
	const two, twoOps = "0 invoke enqueue 1|0 ok enqueue|0 invoke offer 2|0 ok offer|", "#0 enq 1 1-2, #1 enq 2 3-4, "
	for name, c := range map[string][2]string{
		"crashed":          {"0 invoke put 1|:nemesis info start|0 info put :timeout|1 invoke take", "#0 enq 1 1-, #1 deq ? 3-"},
		"failed":           {"0 invoke enq 1|0 fail enq 1|0 invoke deq|0 fail deq :timeout|0 invoke deq|0 ok deq 1", "#2 deq 1 5-6"},
		"empty":            {"0 invoke poll|0 ok poll|0 invoke deq|0 fail deq :exhausted|0 invoke deq|0 fail deq nil :error :empty", "#0 deq empty 1-2, #1 deq empty 3-4, #2 deq empty 5-6"},
		"drain":            {"0 invoke drain|0 ok drain [1 2]|0 invoke enq 3", "#0 drain 1 1-2, #2 drain 2 1-2, #3 drain empty 1-2, #1 enq 3 3-"},
		"chain of drains":  {"0 invoke drain|1 invoke drain|0 ok drain []|2 invoke drain|1 ok drain|2 ok drain #{1}|0 invoke drain|0 ok drain :exhausted", "#0 drain empty 1-6, #2 drain 1 4-6, #3 drain empty 7-8, #4 drain empty 1-3"},
		"logged inside":    {"0 invoke drain|0 invoke deq|0 ok deq 1|0 ok drain [1]", "#0 drain empty 1-4, #1 drain 1 2-3"},
		"listed twice":     {"0 invoke drain|0 invoke deq|0 ok deq 1|0 ok drain [1 1]", "#0 drain 1 1-4, #2 drain empty 1-4, #1 drain 1 2-3"},
		"counted":          {"0 invoke drain|0 invoke deq|0 ok deq 1|0 ok drain 1", "#0 drain empty 1-4, #1 drain 1 2-3"},
		"resumed":          {"0 invoke drain|0 ok deq 1|0 invoke drain|0 ok deq 2|0 ok drain :exhausted", "#0 drain 1 1-2, #2 drain 2 1-4, #3 drain empty 1-5"},
		"crashed drains":   {two + "0 invoke deq|0 ok deq 1|0 invoke drain|1 invoke drain", twoOps + "#2 deq 1 5-6, #3 drain ? 7-"},
		"crash with list":  {two + "0 invoke drain|0 info drain [1]", twoOps + "#2 drain 1 5-6, #3 drain ? 5-"},
		"failure and list": {"0 invoke enq 1|1 invoke drain|1 fail drain [1]", "warning 3, #0 enq 1 1-"},
		"looks keyed":      {"0 invoke enq [1 1]|1 invoke enq [1 2]", "warning 0, #0 enq [1,1] 1-, #1 enq [1,2] 2-"},
		"only a count":     {"0 invoke drain|0 ok drain 2", "h:2: the drain counts 2 values"},
		"register":         {"0 invoke write 1", `h:1: unsupported operation ":write"`},
		"no invoke":        {"0 invoke enq 1|1 ok enq 1", "h:2: process 1 completes"},
		"busy":             {"0 invoke enq 1|0 invoke deq", "h:2: process 0 invokes again"},
		"busy draining":    {"0 invoke drain|0 invoke drain", "h:2: process 0 invokes again"},
		"other completion": {"0 invoke enq 1|0 ok deq 1", "h:2: the completion is for :dequeue"},
		"nil":              {"0 invoke enq", "h:1: an enqueue of nil"},
	} {
		formattest.WantOutline(t, name, formattest.EDN(c[0]), format.Options{}, c[1])
	}
}

func TestJepsenKeyed(t *testing.T) {
	const two = "0 invoke enq [7 1]|1 invoke enq [8 1]|"
	for name, c := range map[string][2]string{
		"dequeues":      {"0 invoke deq|0 ok deq [7 1]|0 invoke deq [8 nil]|0 fail deq :empty", "7#0 deq 1 1-2, 8#1 deq empty 3-4"},
		"drain":         {"0 invoke drain|0 ok drain [7 [1]]", "7#0 drain 1 1-2, 7#1 drain empty 1-2"},
		"pending":       {two + "2 invoke deq", "7#0 enq 1 1-, 7#2 deq ? 3-, 8#1 enq 1 2-, 8#3 deq ? 3-"},
		"crashed drain": {two + "2 invoke drain [8 nil]", "7#0 enq 1 1-, 8#1 enq 1 2-, 8#2 drain ? 3-"},
		"no key":        {"0 invoke deq|0 ok deq", "h:2: with --keyed"},
		"no pair":       {"0 invoke enq 1", "h:1: with --keyed"},
		"two keys":      {"0 invoke deq [7 nil]|0 ok deq [8 1]", "h:2: the value has the key 8"},
	} {
		formattest.WantOutline(t, name, formattest.EDN(c[0]), format.Options{Keyed: true}, c[1])
	}
}

var jepsenSamples = map[format.Format][]string{
	format.EDN: {
		formattest.EDN("0 invoke enq 1|0 ok enq 1"),
		"# run 5 (\"a\n####\n#note\n#\n[ #{:process 9}\n{:process 0 # a } remark\n:type :invoke :f :enq :value 1} #see above\n" + formattest.EDN("0 ok enq 1") + "]\n# end",
		"\ufeff; note\r\n(#jepsen.history.Op{:value 1 :f :enqueue\r\n:type :invoke :process 0} #_{:a 1}\n" +
			`{:TYPE :OK :process 0 :f :enqueue :e #error {:at [#object[a 0x1 "}"] \} ##NaN #"\""]}}) ; end`,
	},
	format.JepsenJSON: {
		"# run 5\n#note\n" + `{"type":"invoke","f":"enq","value":1,"process":0}` + "\n# {\n" + `{"type":"ok","f":"enq","process":0}`,
		`[{"type":"invoke","f":"enqueue","value":1,"process":0},` + "\n" + `{"process":"nemesis"}, {"type":"ok","f":"enqueue","process":0}]`,
		`{"type":":invoke","f":"enq","value":1,"process":0}` + "\n" + `{"type":"ok","f":"enq","process":0}`,
	},
	format.JepsenText: {
		"0 :invoke :enq 1\n:nemesis :info :start nil failed:\n503 Service Unavailable\n503\n404 Gone\n12 3\n200 OK\nstatus :fail here\n0 :ok :enq 1\n",
		"0\t:invoke\t:enqueue\t1\n:nemesis\t:info\t:start\tnil\tfailed:\n  at a.b\n0\t:ok\t:enqueue\t1",
		"0  3   :invoke :enqueue 1\n1  3   :ok     :enqueue 1\n",
	},
	format.JepsenLog: {
		"INFO  jepsen.util - 0\t:invoke\t:enqueue\t1\nINFO  jepsen.util - 0\t:ok\t:enqueue\t1\n1\t:ok\t:dequeue\t5\n",
		"INFO [2020-01-02 03:04:05,000] jepsen worker 0 - jepsen.print 0\t:invoke\t:enqueue\t1\n" +
			"2020-01-02 03:04:06,000{GMT}\tINFO\t[jepsen worker 0] jepsen.util: 0\t:ok\t:enqueue\t1\n" +
			"INFO  jepsen.core - Analyzing...\nINFO  jepsen.util - 1\t:ok\t:dequeue\t5\n",
		`{"@timestamp":"2020","message":"Running test:\n{:a 1}","logger_name":"jepsen.core"}` + "\n" +
			`{"message":"0\t:invoke\t:enqueue\t1","logger_name":"jepsen.print"}` + "\n" + `{"message":"1\t:ok\t:deq\t5","logger_name":"my.client"}` + "\n" +
			`{"logger_name":"jepsen.util","message":"0\t:ok\t:enqueue\t1\tslow:\n1\t:ok\t:deq\t5"}`,
	},
}

func TestJepsenSpellings(t *testing.T) {
	for f, samples := range jepsenSamples {
		for _, text := range samples {
			formattest.WantOutline(t, string(f), text, format.Options{}, "#0 enq 1 1-2")
			for size := 1; size < 40; size++ {
				if h, err := formattest.ReadOne(t.Context(), strings.NewReader(text), format.Options{}, size); err != nil || !slices.Equal(formattest.Describe(h), formattest.Describe(formattest.MustRead(t, text))) {
					t.Errorf("%s in blocks of %d: %v", f, size, err)
				}
			}
		}
	}
	noise := strings.Repeat("INFO [main] net.schmizz.sshj: connecting\n", 3000)
	formattest.WantOutline(t, "long set-up", noise+jepsenSamples[format.JepsenLog][0], format.Options{}, "#0 enq 1 1-2")
	formattest.WantOutline(t, "colour", "\x1b[32m0 :invoke :enq 1\x1b[0m", format.Options{}, "#0 enq 1 1-")
	formattest.WantOutline(t, "log in colour", "\x1b[32mINFO \x1b[1mjepsen.util\x1b[0m - 0 :invoke :enq 1", format.Options{}, "#0 enq 1 1-")
	formattest.WantOutline(t, "two tests", strings.Repeat("INFO jepsen.core - Running test\n"+jepsenSamples[format.JepsenLog][0], 2), format.Options{}, "h:6: the operation belongs to a second test")
}

func TestJepsenCutOff(t *testing.T) {
	first := formattest.EDN("0 invoke enq 1")
	for _, text := range []string{
		first + "{:process 0, :ty", "[" + first, "0 :invoke :enq 1\n0 :ok :enq", "0 :invoke :enq 1\n0 :o",
		`{"type":"invoke","f":"enq","value":1,"process":0}` + "\n" + `{"type":"o`, first + "#jepsen.hist",
		`{"message":"0 :invoke :enq 1","logger_name":"jepsen.print"}` + "\n" + `{"message":"0 :o`,
	} {
		if got := formattest.Outline(t, text, format.Options{}); !strings.HasPrefix(got, "h:2: ") || !strings.Contains(got, "cut off") {
			t.Errorf("%q: %s", text, got)
		}
		formattest.WantOutline(t, text, text, format.Options{AllowCut: true}, "warning 2, #0 enq 1 1-")
	}
	formattest.WantOutline(t, "in mid-file", first+"{:process 0\n"+first, format.Options{AllowCut: true}, "h:2: the record is never closed")
}

func TestDamagedEventIsNotTakenForAnError(t *testing.T) {
	for _, line := range []string{"0 :okk :enq 1", "0 ok :enq 1", "7 0 :okk :enq 1"} {
		formattest.WantOutline(t, line, "1 :invoke :deq nil\n1 :info :deq nil failed:\n"+line+"\n2 :invoke :deq nil", format.Options{}, "h:3: expected the columns")
	}
	formattest.WantOutline(t, "no error", "1 :invoke :deq nil\n503\n2 :invoke :deq nil", format.Options{}, "h:2: expected the columns")
}

func TestJepsenLimits(t *testing.T) {
	formattest.SkipIfShort(t)
	formattest.WantOutline(t, "depth", "{:a "+strings.Repeat("[", 1001), format.Options{}, "h:1: the value is nested")
	formattest.WantOutline(t, "operations", formattest.EDN("0 invoke drain|0 ok drain [1 2 3]"), format.Options{MaxOperations: 2}, "h:2: the file has more than 2")
	formattest.WantError(t, io.MultiReader(strings.NewReader(`{:a "`), formattest.Endless{}), format.Options{}, "h:1: the record is longer")
}

func asJepsenLog(text string) string {
	return regexp.MustCompile(`(?m)^\d`).ReplaceAllString(text, "INFO  jepsen.util - $0")
}

func TestJepsenRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		h := formattest.RandomHistory(t, r, 1+r.IntN(12))
		for _, f := range []format.Format{format.EDN, format.JepsenJSON, format.JepsenText} {
			formattest.CheckRoundTrip(t, h, f)
		}
		text := formattest.MustWrite(t, h, format.JepsenText)
		formattest.WantOps(t, asJepsenLog(text), formattest.Describe(formattest.MustRead(t, text))...)
	}
}

func TestJepsenWritesKeys(t *testing.T) {
	want := formattest.EDN("0 invoke enqueue [:a 1]|1 invoke dequeue [:b nil]|0 ok enqueue [:a 1]|1 ok dequeue [:b nil]")
	queues, err := format.ReadQueues(t.Context(), strings.NewReader(want), "h", format.Options{Keyed: true})
	var got strings.Builder
	if err != nil || format.WriteQueues(&got, queues, format.EDN) != nil || got.String() != want {
		t.Errorf("got %s, %v", got.String(), err)
	}
}

func FuzzEDN(f *testing.F) {
	formattest.FuzzReader(f, format.EDN, append(jepsenSamples[format.EDN], formattest.EDN("0 invoke enq [1 2]|1 invoke drain|1 ok deq [1 2]|1 ok drain [1 [2 3]]|2 invoke drain"),
		formattest.EDN("0 invoke enq [1 2]|0 fail enq|:nemesis info start [:kill] :time 5|0 invoke ack [1 2] :time 7|1 invoke nack [1 3]|2 invoke drain|2 ok drain [1 [2]]"),
		formattest.EDN("0 invoke enq [1 2]|3 invoke enq [2 2]|1 invoke deq|2 invoke deq [1 nil]|2 ok deq [1 :empty]|2 invoke drain [2 nil]|2 fail drain :none"))...)
}

func FuzzJepsenJSON(f *testing.F) {
	formattest.FuzzReader(f, format.JepsenJSON, jepsenSamples[format.JepsenJSON]...)
}

func FuzzJepsenText(f *testing.F) {
	formattest.FuzzReader(f, format.JepsenText, jepsenSamples[format.JepsenText]...)
}

func FuzzJepsenLog(f *testing.F) {
	for _, seed := range jepsenSamples[format.JepsenLog] {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if h, err := format.Read(t.Context(), strings.NewReader(text), "h", format.Options{Format: format.JepsenLog}); err == nil {
			formattest.CheckRoundTrip(t, h, format.JepsenText)
		}
	})
}

func BenchmarkJepsen(b *testing.B) {
	for _, n := range []int64{100_000, 1_000_000} {
		h := formattest.SteadyHistory(n, "integers")
		for name, text := range map[string]func() string{
			"edn":  func() string { return formattest.MustWrite(b, h, format.EDN) },
			"json": func() string { return formattest.MustWrite(b, h, format.JepsenJSON) },
			"txt":  func() string { return formattest.MustWrite(b, h, format.JepsenText) },
			"log":  func() string { return asJepsenLog(formattest.MustWrite(b, h, format.JepsenText)) },
			"timed": func() string {
				return regexp.MustCompile(`(\d+|nil)}`).ReplaceAllString(formattest.MustWrite(b, h, format.EDN), "$1, :time 123456789012}")
			},
			"drain": func() string {
				return formattest.EDN("0 invoke drain|0 ok drain " + fmt.Sprint(rand.New(rand.NewPCG(4, 4)).Perm(int(n))))
			},
		} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				text := text()
				for b.Loop() {
					if _, err := format.Read(b.Context(), strings.NewReader(text), "h", format.Options{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func TestDamagedEventInLog(t *testing.T) {
	const invoke = "INFO jepsen.util - 0\t:invoke\t:dequeue\tnil\n"
	for rest, want := range map[string]string{
		"INFO jepsen.util - 0\t:okay\t:dequeue\t1\n":                               "h:2: expected the columns",
		"INFO jepsen.util - 7\t0\t:okay\t:dequeue\t1\n":                            "h:2: expected the columns",
		"INFO jepsen.util - 3 :nodes are up\n":                                     "#0 deq ? 1-",
		"INFO jepsen.core - Analyzing\nINFO jepsen.util - 0\t:okay\t:dequeue\t1\n": "#0 deq ? 1-",
	} {
		formattest.WantOutline(t, rest, invoke+rest, format.Options{}, want)
	}
}

func TestBlankCommentAtTheEnd(t *testing.T) {
	for _, comment := range []string{"# ", "#\t", "# a\n#  "} {
		formattest.WantOutline(t, comment, formattest.EDN("0 invoke enq 1|0 ok enq 1")+comment, format.Options{}, "#0 enq 1 1-2")
	}
}
