package jepsen_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestEmptyResults(t *testing.T) {
	const empty, asks = "#0 deq empty 1-2", "is never enqueued, and may mean that the queue was empty"
	for _, word := range []string{":empty", ":exhausted", `"empty"`, "EMPTY", ":queue-empty", ":my.client/empty", ":none", `"nil"`, ":no-message", "{:type :empty}"} {
		formattest.WantOutline(t, word, formattest.EDN("0 invoke deq|0 ok deq "+word), format.Options{}, "warning 1, "+empty)
		formattest.WantOutline(t, word, formattest.EDN("0 invoke deq [7 nil]|0 ok deq [7 "+word+"]"), format.Options{Keyed: true}, "warning 1, 7"+empty)
		formattest.WantOutline(t, word, formattest.EDN("0 invoke deq|0 fail deq "+word), format.Options{}, empty)
		if got := formattest.Outline(t, formattest.EDN("0 invoke deq|0 ok deq "+word+"|0 invoke enq "+word+"|0 fail enq"), format.Options{}); !strings.HasPrefix(got, "#0 deq ") || got == empty {
			t.Errorf("%s is enqueued, but gives %s", word, got)
		}
	}
	for _, value := range []string{"false", "[]", "()", "{}", "#{}", `""`, "-1", ":timeout"} {
		if got := formattest.Outline(t, formattest.EDN("0 invoke deq|0 ok deq "+value), format.Options{}); !strings.Contains(got, asks) {
			t.Errorf("%s gives %s", value, got)
		}
	}
	for events, want := range map[string]string{
		"0 invoke enq false|1 invoke deq|1 ok deq false":                          "#0 enq false 1-, #1 deq false 2-3",
		"0 invoke enq :none|1 invoke deq|1 fail deq :none":                        `#0 enq ":none" 1-`,
		"0 invoke deq|0 fail deq nil :reason :empty":                              empty,
		"0 invoke deq|0 fail deq :none :status 404":                               empty,
		"0 invoke deq|0 fail deq :timeout|0 invoke deq":                           "#1 deq ? 3-",
		"0 invoke deq|0 fail deq nil :empty? true":                                empty,
		"0 invoke deq|0 fail deq nil :error :no-records":                          empty,
		"0 invoke deq|0 fail deq nil :reason :timeout|0 invoke deq":               "#1 deq ? 3-",
		"0 invoke deq|0 fail deq nil :error :timeout :status :empty|0 invoke deq": "#1 deq ? 3-",
		"0 invoke deq|0 fail deq nil|0 invoke deq":                                "warning 1, #1 deq ? 3-",
		"0 invoke deq|0 fail deq [:empty]|0 invoke deq":                           "warning 1, #1 deq ? 3-",
		"0 invoke deq|0 info deq nil :error :empty":                               "warning 1, #0 deq ? 1-",
		"0 invoke deq []|0 fail deq []|0 invoke deq":                              "warning 1, #1 deq ? 3-",
		"0 invoke deq|0 fail deq :none :error :timeout|0 invoke deq":              "#1 deq ? 3-",
		"0 invoke deq|0 ok deq nil :result 5":                                     "warning 1, " + empty,
		"0 invoke deq|0 ok deq nil :valeu 5":                                      "warning 1, " + empty,
		"0 invoke deq|0 ok deq nil :result :empty":                                empty,
		"0 invoke deq|0 ok deq nil :item nil":                                     empty,
		"0 invoke deq|0 ok deq :ghost":                                            `#0 deq ":ghost" 1-2`,
		"0 invoke deq|0 fail deq false":                                           empty,
		`0 invoke deq|0 fail deq nil :error "The queue is empty."`:                empty,
		`0 invoke deq|0 fail deq nil :error [:empty "n1"]`:                        empty,
		"0 invoke drain|0 fail drain nil :error :empty":                           "#1 drain empty 1-2",
		"0 invoke drain|0 ok drain [:empty]":                                      "warning 1, #0 drain empty 1-2, #1 drain empty 1-2",
		`0 invoke deq|0 fail deq nil :error "empty reply"|0 invoke deq`:           "warning 1, #1 deq ? 3-",
		"0 invoke deq|0 fail deq false :error :timeout|0 invoke deq":              "#1 deq ? 3-",
	} {
		formattest.WantOutline(t, events, formattest.EDN(events), format.Options{}, want)
	}
	for _, reason := range []string{`"No new messages received"`, `"queue has no items"`, ":isempty", ":epmty", `"redis: nil"`, ":no-result"} {
		formattest.WantOutline(t, reason, formattest.EDN("0 invoke deq|0 fail deq nil :error "+reason+"|0 invoke deq"), format.Options{}, "warning 1, #1 deq ? 3-")
	}
	formattest.WantOutline(t, "no route", formattest.EDN(`0 invoke deq|0 fail deq nil :error "No route to host"|0 invoke deq`), format.Options{}, "#1 deq ? 3-")
	formattest.WantOutline(t, "item", formattest.EDN("0 invoke deq")+"{:process 0 :type :ok :f :deq :item 1}", format.Options{}, `h:2: the completion has no :value, but has ":item"`)
	formattest.WantOutline(t, "key on the invoke", formattest.EDN("0 invoke deq [7 nil]|0 ok deq :empty"), format.Options{Keyed: true}, "7"+empty)
	formattest.WantOutline(t, "misspelt", formattest.EDN("0 invoke deq")+"{:process 0 :type :ok :f :deq :vlaue 1}", format.Options{}, `h:2: the completion has no :value, but has ":vlaue"`)
}
