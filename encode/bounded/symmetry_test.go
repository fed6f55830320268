package bounded

import "testing"

func TestThreadsOfOneMethodCommitInOrder(t *testing.T) {
	const second = "return q.x.Add(1) == 2"
	p := code{second, second}.load(t)
	for mix, want := range map[Mix]string{
		{Enqueues: 3}:              "FTF",
		{Dequeues: 3}:              "FTF",
		{Enqueues: 1, Dequeues: 2}: "FFT FTF TFF", // the methods are not alike
	} {
		if got := results(t, unwound(t, p, mix)); got != want {
			t.Errorf("%+v: the results are %s, want %s", mix, got, want)
		}
	}
}

func TestOnlyTheCommitIsOrdered(t *testing.T) {
	t.Parallel()
	// The thread that writes first may still be overtaken.
	m := unwound(t, code{enq: "q.x.Add(1); return q.y.Add(1) == 1"}.load(t), Mix{Enqueues: 2})
	if got := results(t, m); got != "FT TF" {
		t.Errorf("the results are %s", got)
	}
}

func TestRetriedWriteDoesNotCommit(t *testing.T) {
	t.Parallel()
	m := simulated(t, code{enq: "for range 2 { q.y.Add(1) }; q.x.Add(1)"}.load(t), Mix{Enqueues: 2})
	for tr := range m.allTransitions {
		if name := m.machine.Name(tr.from.access.Address); tr.commits != (name == "q.x") {
			t.Errorf("the write of %s commits: %t", name, tr.commits)
		}
	}
}

func TestLimitOnOverlap(t *testing.T) {
	t.Parallel()
	const crowded = "defer q.x.Add(-1); return q.x.Add(1) > 2"
	p := code{crowded, crowded}.load(t)
	for mix, want := range map[Mix]string{
		{Enqueues: 3}:               "FFF FFT",
		{Enqueues: 3, Producers: 2}: "FFF",
		{Enqueues: 3, Consumers: 2}: "FFF FFT",
		{Dequeues: 3, Consumers: 2}: "FFF",
	} {
		if got := results(t, unwound(t, p, mix)); got != want {
			t.Errorf("%+v: the results are %s, want %s", mix, got, want)
		}
	}
}
