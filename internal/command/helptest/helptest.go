// Package helptest checks a program's help against its commands.
package helptest

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Check requires every command to have examples, and every example to be a command line that the program accepts.
func Check(t *testing.T, newRoot func() *cobra.Command) {
	root := newRoot()
	// A call runs to the end of its line, or to a pipe, a redirection or a comment.
	calls := regexp.MustCompile(`(?m)(?:^ *|\| *|\w=\S+ )` + root.Name() + ` ([^|<>#\n]*)`)
	for _, cmd := range append(root.Commands(), root) {
		t.Run(cmd.Name(), func(t *testing.T) {
			assert.NotEmpty(t, cmd.Short)
			assert.Contains(t, cmd.Example, cmd.CommandPath()+" ", "it needs an example")
			if cmd != root && len(root.Groups()) > 0 {
				assert.True(t, root.ContainsGroup(cmd.GroupID), "it needs a group")
			}
			for _, call := range calls.FindAllStringSubmatch(strings.ReplaceAll(cmd.Example, "\\\n", " "), -1) {
				named, args, err := newRoot().Find(strings.Fields(call[1]))
				require.NoError(t, err, call[0])
				require.NoError(t, named.ParseFlags(args), call[0])
				assert.NoError(t, named.ValidateArgs(named.Flags().Args()), call[0])
				assert.NoError(t, named.ValidateRequiredFlags(), call[0])
				assert.NoError(t, named.ValidateFlagGroups(), call[0])
			}
		})
	}
}
