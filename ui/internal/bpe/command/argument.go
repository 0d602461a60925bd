package command

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	decoder "farescope/decoders/bpe"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/cli"
)

// loadArgument prefers a file of that name, since tickets are named after their keys.
func loadArgument(app *cli.App, argument string) (bpe.Specimen, error) {
	if !exists(argument) && looksTyped(argument) {
		return bpe.Typed("command line", argument), nil
	}
	return bpe.Load(argument, app.In)
}

// looksTyped tells a QR text or a key, even a faulty one, from a missing file's name.
func looksTyped(argument string) bool {
	const fewestDigits = 20
	if strings.Contains(argument, "://") || strings.Contains(strings.ToLower(argument), "chbpe=") {
		return true
	}
	digits := 0
	for _, character := range argument {
		if character >= '0' && character <= '9' {
			digits++
		}
	}
	hasExtension := strings.ContainsFunc(filepath.Ext(argument), unicode.IsLower)
	return decoder.Recognises([]byte(argument)) || (digits >= fewestDigits && !hasExtension && !strings.ContainsAny(argument, `/\`))
}

// joinKeyGroups mends a key that was typed in groups without quotes.
func joinKeyGroups(args []string) []string {
	const longestGroup = 14
	joined := strings.Join(args, " ")
	if slices.ContainsFunc(args, func(argument string) bool { return len(argument) > longestGroup || exists(argument) }) || !looksTyped(joined) {
		return args
	}
	return []string{joined}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
