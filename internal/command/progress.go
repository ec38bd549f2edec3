package command

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// Progress gives a bar on standard error. It shows only on a terminal, and clears itself when finished.
func Progress(cmd *cobra.Command, doing string, total int) *progressbar.ProgressBar {
	file, ok := cmd.ErrOrStderr().(*os.File)
	return progressbar.NewOptions(max(total, 1),
		progressbar.OptionSetVisibility(ok && term.IsTerminal(int(file.Fd()))), progressbar.OptionSetWriter(cmd.ErrOrStderr()),
		progressbar.OptionSetDescription(doing), progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
}
