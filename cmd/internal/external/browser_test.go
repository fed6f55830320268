package external

import (
	"context"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// A tab is a page that is open in a headless browser of its own.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// open loads what write writes from a file. When the test ends, it fails if the
// page has logged or thrown anything, or made a request.
func open(t *testing.T, write func(io.Writer) error) tab {
	t.Helper()
	address := save(t, write)
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.Flag("no-sandbox", os.Getuid() == 0),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true))
	ctx, stop := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)

	var mutex sync.Mutex
	var events []string
	err := chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			events = append(events, e.Request.URL)
		case *runtime.EventExceptionThrown:
			events = append(events, fmt.Sprintf("exception: %+v", e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			events = append(events, fmt.Sprint("console: ", e.Type))
		case *log.EventEntryAdded:
			events = append(events, "log: "+e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatalf("these tests need Chromium or Chrome, which make test installs: %v", err)
	}
	t.Cleanup(func() {
		mutex.Lock()
		defer mutex.Unlock()
		if !slices.Equal(events, []string{address}) {
			t.Errorf("want only the request for the page, got %q", events)
		}
	})
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1100, 750), chromedp.Navigate(address))
	b.settle()
	return b
}

// save returns the address of a file with the page, which must be under 5 MB.
func save(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var html strings.Builder
	if err := write(&html); err != nil {
		t.Fatal(err)
	}
	if html.Len() >= 5_000_000 {
		t.Errorf("the page has %d bytes", html.Len())
	}
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, []byte(html.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b tab, expression string) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.t.Fatalf("%s: %v", expression, err)
	}
	return result
}

// settle waits until the page is unpacked, and input has been handled and drawn.
func (b tab) settle() {
	b.t.Helper()
	const frames = `(async () => {
		do await new Promise(requestAnimationFrame); while (document.body.ariaBusy !== "false");
		return new Promise(done => requestAnimationFrame(() => done(true)));
	})()`
	if _, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](frames, chromedp.EvalAwaitPromise)); err != nil {
		b.t.Fatal(err)
	}
}

// shows checks that an element is visible and has each of the texts.
func (b tab) shows(selector string, texts ...string) {
	b.t.Helper()
	b.settle()
	got := evaluate[string](b, fmt.Sprintf("(e => e.checkVisibility() ? e.textContent : '')(document.querySelector(%q))", selector))
	for _, text := range texts {
		if !strings.Contains(got, text) {
			b.t.Errorf("%s shows %q, which lacks %q", selector, got, text)
		}
	}
}

type box struct {
	Left   float64 `json:"left"`
	Right  float64 `json:"right"`
	Top    float64 `json:"top"`
	Bottom float64 `json:"bottom"`
}

func (r box) centre() (x, y float64) { return (r.Left + r.Right) / 2, (r.Top + r.Bottom) / 2 }

func (r box) width() float64 { return r.Right - r.Left }

func (b tab) boxes(selector string) []box {
	b.t.Helper()
	b.settle()
	return evaluate[[]box](b, fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.getBoundingClientRect().toJSON())", selector))
}

func (b tab) box(selector string) box {
	b.t.Helper()
	all := b.boxes(selector)
	if len(all) != 1 {
		b.t.Fatalf("%d elements are %s", len(all), selector)
	}
	return all[0]
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.box(selector).centre()))
}

func (b tab) hover(selector string) {
	b.t.Helper()
	x, y := b.box(selector).centre()
	b.do(chromedp.MouseEvent("mouseMoved", x, y))
}
