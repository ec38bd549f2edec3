package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBrowserOpensTheBacktestReportFromDisk(t *testing.T) {
	t.Parallel()
	const markup = `</script><!--<img src=x onerror="window.ran=1"><script>window.ran=1</script>`
	random := rand.New(rand.NewPCG(1, 2))
	claims := "date,amount\n"
	for day := 0; day < 730; day += 5 {
		claims += fmt.Sprintf("%s,%.2f\n", time.Date(2020, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), 1+100*random.ExpFloat64())
	}
	claims += "2021-03-03,4000.00\n"
	settings := file(t, "<i>proposed.yaml", fmt.Sprintf(`
defaults: {law: exponential, horizons: [1y], description: %q}
receivers: [{webhook: "http://127.0.0.1:9/private-hook"}]
`, markup))
	other := file(t, "other.yaml", "defaults: {law: exponential, horizons: [1y], window: 1y}")
	log, path := file(t, "<b>claims.csv", claims), filepath.Join(t.TempDir(), "report.html")
	_, stderr, status := run(t, "monitor", "backtest", log, "--portfolio", "motor", "--surplus", "1000", "--premium", "8500",
		"--every", "6mo", "--config", settings, "--config", other, "--report", path)
	require.Zero(t, status, stderr)
	page, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.False(t, strings.Contains(string(page), "private-hook"), "the report holds a receiver's address")
	assert.False(t, strings.Contains(string(page), filepath.Dir(log)), "the report names the sender's folder")

	b := openTab(t, (&url.URL{Scheme: "file", Path: path}).String(), "")
	b.sees("#part-1 [aria-label=Model]", "Exponential")
	b.sees(".findings", "Would it have warned us in time?")
	b.sees(".panel strong", "the solvency ratio was")
	b.sees("#comparison thead", "<i>proposed.yaml")
	b.sees("#read", "<b>claims.csv")
	assert.Equal(t, markup, b.sees("#part-0 .description", ""))
	assert.Equal(t, "0 undefined", b.value(`document.querySelectorAll("img, i, b").length + " " + window.ran`))

	// Axes and labels are grey, so only drawn data has the accent's blue.
	const drawn = `[...document.querySelectorAll("canvas")].filter((canvas) => {
		const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
		let blue = 0;
		for (let i = 0; i < data.length; i += 4) if (data[i + 3] > 128 && data[i + 2] - data[i] > 80) blue++;
		return blue > 200;
	}).length`
	for deadline := time.Now().Add(patience); b.value(drawn) != "8"; time.Sleep(50 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "%s of 8 charts are drawn", b.value(drawn))
	}
}
