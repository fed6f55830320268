package oracle_test

import (
	"testing"

	"github.com/qproof/qproof/history/format"
)

func TestRecordedHistoriesShowTheirQueuesFlaws(t *testing.T) {
	for name, want := range map[string]string{
		"channel": "", "channel-mod3": "",
		"peek-pop": "VRepet",
		"sharded":  "VOrd", "sharded-mod3": "VOrd",
		"try-lock": "VWit", "try-lock-mod3": "VWit",
	} {
		h, err := format.ReadFile(t.Context(), "../../../testdata/"+name+".jsonl", format.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := judge(t, h); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
