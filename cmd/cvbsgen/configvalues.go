package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/file/settings"
)

var (
	// commaLists are the flags whose one value is a list, which a file may write as an array.
	commaLists = []string{"teletext-lines", "vitc-lines", "sum-diff"}
	// pathWords are what the help calls the argument of a flag that takes a path.
	pathWords = []string{"file", "folder", "path"}
	// soundNames matches the sources of --sound that are not files.
	soundNames = regexp.MustCompile(`(?i)^(input|tone|silence|none)(:|$)`)
	// descriptorFolders hold the names of open files, as a shell's <(...) gives. Nothing else lies beside these.
	descriptorFolders = []string{"/dev/", "/dev/fd/", "/proc/self/fd/"}
)

// flagValues returns what the command line would give the flag, once for each time that it would give it.
func (k configKey) flagValues(command *cobra.Command) ([]string, error) {
	name := k.flag.Name
	switch {
	case k.Kind == settings.Boolean:
		return k.switchValues()
	case k.Kind == settings.Array && slices.Contains(commaLists, name):
		return []string{strings.Join(k.Values, ",")}, nil
	case k.Kind == settings.Array && !isRepeatable(k.flag):
		return nil, fmt.Errorf("%s takes one value, not an array.\nLeave out the brackets", name)
	}
	values := make([]string, len(k.Values))
	for i, value := range k.Values {
		resolved, err := k.resolve(command, value)
		if err != nil {
			return nil, err
		}
		values[i] = resolved
	}
	return values, nil
}

// switchValues takes true for a flag standing alone, and false for its absence.
func (k configKey) switchValues() ([]string, error) {
	switch {
	case k.flag.Value.Type() == "bool":
		return k.Values, nil
	case k.flag.NoOptDefVal == "":
		return nil, fmt.Errorf("%s cannot be %s.\nGive its %s", k.flag.Name, k.Values[0], argumentName(k.flag))
	case k.Values[0] == "true":
		return []string{k.flag.NoOptDefVal}, nil
	}
	return nil, nil
}

func argumentName(f *pflag.Flag) string {
	name, _ := pflag.UnquoteUsage(f)
	return name
}

func isRepeatable(f *pflag.Flag) bool {
	_, isList := f.Value.(pflag.SliceValue)
	return isList || strings.Contains(f.Usage, "repeatable")
}

// isPath reports whether a flag takes this value for the name of a file or folder.
func isPath(f *pflag.Flag, value string) bool {
	if value == "" || value == "-" {
		return false
	}
	return slices.Contains(pathWords, argumentName(f)) || f.Name == "sound" && !soundNames.MatchString(value)
}

// resolve makes any path in a value relative to the file.
func (k configKey) resolve(command *cobra.Command, value string) (string, error) {
	if k.flag.Name == "decoder" {
		return k.resolveProgram(value), nil
	}
	if !isPath(k.flag, value) {
		return value, nil
	}
	if strings.ContainsFunc(value, unicode.IsControl) {
		return "", fmt.Errorf("the path %q has a control character.\nPut a path with backslashes in single quotes",
			value)
	}
	path := k.beside(value)
	if k.table == "" && overwritesInput(command, k.flag.Name) && isRegular(path) {
		return "", fmt.Errorf("decode would overwrite %s, which generate reads under the same key.\n"+
			"Move %s under [decode] or [generate]", path, k.flag.Name)
	}
	return path, nil
}

// overwritesInput reports the flags that name an output of decode, but an input of generate and stream.
func overwritesInput(command *cobra.Command, name string) bool {
	return command.Name() == "decode" && slices.Contains([]string{"sound", "captions", "teletext"}, name)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// resolveProgram resolves the first word of a command, if that is a path. Its arguments are the program's affair.
func (k configKey) resolveProgram(line string) string {
	words, err := shellquote.Split(line)
	if err != nil || len(words) == 0 || filepath.Base(words[0]) == words[0] || k.beside(words[0]) == words[0] {
		return line
	}
	words[0] = k.beside(words[0])
	for i, word := range words {
		// shellquote.Join would put backslashes in {in} and {out}.
		words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(words, " ")
}

// beside does not clean the path, since ./tone is not tone, and .. may follow a symbolic link.
func (k configKey) beside(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	folder, _ := filepath.Split(k.File)
	if filepath.IsAbs(path) || os.IsPathSeparator(path[0]) || slices.Contains(descriptorFolders, folder) {
		return path
	}
	return folder + path
}
