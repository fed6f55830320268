package peer_test

import (
	"context"
	"testing"
	"time"

	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations/peer"
)

// Agreement with brute force is tested in obligations/internal/oracle.

func TestPorcupineGivesUpWithItsContext(t *testing.T) {
	// To refute this, Porcupine would try every order of 64 clients' calls.
	h, err := generate.History(generate.Config{Operations: 2000, Clients: 64, Fault: generate.VFresh})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if linearizable, decided := peer.Porcupine(ctx, h); linearizable || decided {
		t.Errorf("linearizable: %v, decided: %v; want neither", linearizable, decided)
	}
}
