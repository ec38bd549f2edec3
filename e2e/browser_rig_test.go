package e2e

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tab is a page in a headless Chromium of its own. Its test fails if the page logs an error or asks anything of another host.
type tab struct {
	t      *testing.T
	ctx    context.Context
	origin string
	// close ends the tab and reports its faults. Call it if the server would otherwise stop first, under the open page.
	close func()

	mutex    sync.Mutex
	faults   []string
	requests int
}

func chromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	require.FailNow(t, "the browser tests need Chromium on PATH; scripts/install-test-programs installs it")
	return ""
}

// browse opens an address of the dashboard, such as "#/alerts".
func browse(t *testing.T, monitor *process, address string) *tab {
	t.Helper()
	return openTab(t, strings.TrimSuffix(monitor.url, "/")+"/", address)
}

// openTab opens origin+address, and allows no request outside origin.
func openTab(t *testing.T, origin, address string) *tab {
	t.Helper()
	b := &tab{t: t, origin: origin}
	allocator, closeBrowser := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(chromium(t)), chromedp.WindowSize(1400, 1000), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))...) // Chromium does not start as root with its sandbox.
	t.Cleanup(closeBrowser)
	ctx, closeTab := chromedp.NewContext(allocator, chromedp.WithListener(b.record))
	t.Cleanup(closeTab)
	b.ctx = ctx
	require.NoError(t, chromedp.Do(ctx)) // The browser lasts as long as the context of its first action.
	b.close = sync.OnceFunc(func() {
		defer closeTab()
		b.mutex.Lock()
		defer b.mutex.Unlock()
		assert.Empty(t, b.faults)
		assert.NotZero(t, b.requests, "no request was seen, so none was checked")
	})
	t.Cleanup(b.close)
	b.do(chromedp.Navigate(b.origin + address))
	return b
}

func (b *tab) record(event any) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		b.requests++
		if !strings.HasPrefix(e.Request.URL, b.origin) && !strings.HasPrefix(e.Request.URL, "data:") {
			b.faults = append(b.faults, "a request to "+e.Request.URL)
		}
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, fmt.Sprintf("an exception in %s: %+v", e.ExceptionDetails.URL, e.ExceptionDetails.Exception))
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" || e.Type == "assert" {
			b.faults = append(b.faults, fmt.Sprintf("console.%s was called", e.Type))
		}
	case *log.EventEntryAdded: // Failed requests, and breaches of the content security policy.
		if e.Entry.Level == "error" {
			b.faults = append(b.faults, e.Entry.Text+" at "+e.Entry.URL)
		}
	}
}

// excuse forgets the errors so far that hold a text. The browser logs each failed request, even one that the test provoked.
func (b *tab) excuse(text string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.faults = slices.DeleteFunc(b.faults, func(fault string) bool { return strings.Contains(fault, text) })
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	require.NoError(b.t, chromedp.Do(ctx, steps...))
}

// value evaluates an expression in the page, as a string.
func (b *tab) value(expression string) string {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	got, err := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+expression+")"))
	require.NoError(b.t, err, expression)
	return got
}

// text waits until the visible text of what a selector matches satisfies done, and gives it with a line for each match.
func (b *tab) text(selector string, done func(string) bool) string {
	b.t.Helper()
	read := fmt.Sprintf(`[...document.querySelectorAll(%q)].filter((e) => e.checkVisibility()).map((e) => e.innerText).join("\n")`, selector)
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		got := b.value(read)
		if got != "" && done(got) {
			return got
		}
		require.True(b.t, time.Now().Before(deadline), "%s stays at %q", selector, got)
	}
}

// sees waits until what a selector matches shows a text.
func (b *tab) sees(selector, want string) string {
	b.t.Helper()
	return b.text(selector, func(got string) bool { return strings.Contains(got, want) })
}

// changes waits until what a selector matches shows something else.
func (b *tab) changes(selector, from string) string {
	b.t.Helper()
	return b.text(selector, func(got string) bool { return got != from })
}

// press sends keys to a control, in place of any text that it holds.
func (b *tab) press(selector, keys string) {
	b.t.Helper()
	b.do(chromedp.Focus(chromedp.CSS(selector)))
	b.value("document.activeElement.select?.()")
	b.do(chromedp.KeyEvent(keys))
}
