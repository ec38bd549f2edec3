package local

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
)

const (
	// binVariable names the folder of the Postgres to use, in place of any search or download.
	binVariable = "RUINWATCH_POSTGRES_BIN"
	// anyMajor asks for whichever version is at hand, as a new cluster may.
	anyMajor    = 0
	oldestMajor = 14
)

// installPatterns are the places where packages keep Postgres's programs off PATH.
var installPatterns = []string{
	"/usr/lib/postgresql/*/bin",                                        // Debian, Ubuntu
	"/usr/pgsql-*/bin",                                                 // Red Hat, Fedora
	"/usr/lib/postgresql[0-9]*/bin",                                    // SUSE
	"/usr/libexec/postgresql*",                                         // Alpine
	"/usr/local/pgsql/bin",                                             // built from source
	"/opt/homebrew/opt/postgresql*/bin",                                // Homebrew on Apple silicon
	"/usr/local/opt/postgresql*/bin",                                   // Homebrew on Intel
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",                   // Homebrew on Linux
	"/Applications/Postgres.app/Contents/Versions/*/bin",               // Postgres.app
	filepath.Join(os.Getenv("ProgramFiles")+`\PostgreSQL`, "*", "bin"), // Windows
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// installation is a folder of Postgres's programs.
type installation struct {
	bin   string
	major int
}

func (i installation) path(program string) string {
	if runtime.GOOS == "windows" {
		program += ".exe"
	}
	return filepath.Join(i.bin, program)
}

// suits reports whether the programs can serve a cluster of a major version.
func (i installation) suits(major int) bool {
	return i.major == major || major == anyMajor && i.major >= oldestMajor
}

// obtainPostgres finds or downloads programs that can serve a cluster of a major version.
func obtainPostgres(ctx context.Context, major int, log *slog.Logger) (installation, error) {
	if bin := os.Getenv(binVariable); bin != "" {
		named, err := inspect(ctx, bin)
		if err == nil && !named.suits(major) {
			err = fmt.Errorf("it holds version %d", named.major)
		}
		if err != nil {
			return installation{}, fmt.Errorf("%s=%s cannot be used: %w\n%s", binVariable, bin, err, installAdvice(major))
		}
		return named, nil
	}
	if installed, ok := findInstalled(ctx, major); ok {
		return installed, nil
	}
	if err := ctx.Err(); err != nil {
		return installation{}, err
	}
	downloaded, err := download(ctx, major, log)
	if errors.Is(err, errLibrary) {
		return installation{}, fmt.Errorf("no suitable Postgres is installed, and the downloaded %w\nInstall that library, pass --postgres, or do as follows. %s",
			err, installAdvice(major))
	} else if err != nil {
		return installation{}, fmt.Errorf("no suitable Postgres is installed, and the download failed: %w\n%s", err, installAdvice(major))
	}
	return downloaded, nil
}

// findInstalled picks the newest suitable installation, and among equals the first on PATH.
func findInstalled(ctx context.Context, major int) (installation, bool) {
	folders := filepath.SplitList(os.Getenv("PATH"))
	for _, pattern := range installPatterns {
		matches, _ := filepath.Glob(pattern)
		folders = append(folders, matches...)
	}
	var best installation
	for _, folder := range folders {
		if !filepath.IsAbs(folder) {
			continue // never run a program for merely being in the working directory
		}
		if found, err := inspect(ctx, folder); err == nil && found.suits(major) && found.major > best.major {
			best = found
		}
	}
	return best, best.bin != ""
}

// inspect checks that a folder holds a server that runs on this machine, and reads its version.
func inspect(ctx context.Context, folder string) (installation, error) {
	bin, err := filepath.Abs(folder)
	if err != nil {
		return installation{}, err
	}
	found := installation{bin: bin}
	if _, err := os.Stat(found.path("initdb")); err != nil {
		return installation{}, err
	}
	if server, err := filepath.EvalSymlinks(found.path("postgres")); err == nil {
		// A folder on PATH may hold links to only some of the programs, and backups need pg_dump.
		if home := (installation{bin: filepath.Dir(server)}); exists(home.path("initdb")) && exists(home.path("postgres")) {
			found = home
		}
	}
	output, err := found.version(ctx, "postgres")
	if err != nil {
		return installation{}, err
	}
	version := versionPattern.FindSubmatch(output)
	if version == nil {
		return installation{}, fmt.Errorf("postgres --version printed %q", output)
	}
	found.major, err = strconv.Atoi(string(version[1]))
	return found, err
}

func installAdvice(major int) string {
	need := fmt.Sprintf("Install PostgreSQL %d or newer", oldestMajor)
	apt, dnf, version := "postgresql", "postgresql-server", defaultMajor
	if major != anyMajor {
		need = fmt.Sprintf("The data was written by PostgreSQL %d and was left as it is. Install that version", major)
		apt, dnf, version = fmt.Sprintf("postgresql-%d", major), fmt.Sprintf("postgresql%d-server", major), major
	}
	return fmt.Sprintf(`%s:
  Debian, Ubuntu:   sudo apt-get install %s
  Fedora, Red Hat:  sudo dnf install %s
  macOS:            brew install postgresql@%[4]d
  Windows:          winget install PostgreSQL.PostgreSQL.%[4]d
or set %s to the folder that holds its initdb and postgres`, need, apt, dnf, version, binVariable)
}
