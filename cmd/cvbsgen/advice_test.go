package main

import (
	"go/ast"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/setting"
)

func TestEveryRemedyHasAdviceThatNamesARealFlag(t *testing.T) {
	remedies := matches(`Remedy = (".*")`, string(read(t, checkout+"internal/setting/remedy.go")))
	assert.Len(t, advice, len(remedies))
	for _, quoted := range remedies {
		remedy, _ := strconv.Unquote(quoted)
		text := advice[setting.Remedy(remedy)]
		assert.Contains(t, text, " -", remedy)
		assert.Equal(t, matches(`%(\w)`, remedy), matches(`%(\w)`, text), remedy)
		for _, name := range matches(`--(\w[\w-]*)`, text) {
			assert.True(t, allFlags()[name], "--%s", name)
		}
	}
}

func TestNoLibraryNamesAFlag(t *testing.T) {
	flags, mention := allFlags(), regexp.MustCompile(`[ (]--(\w[\w-]*)`)
	eachSource(t, func(dir string, file *ast.File) {
		ast.Inspect(file, func(node ast.Node) bool {
			if text, ok := node.(*ast.BasicLit); ok && !strings.HasPrefix(dir, "cmd/") {
				for _, m := range mention.FindAllStringSubmatch(text.Value, -1) {
					assert.False(t, flags[m[1]], "%s: %s", dir, text.Value)
				}
			}
			return true
		})
	})
}

func allFlags() map[string]bool {
	names := map[string]bool{}
	eachCommand(newRoot(new(console)), func(command *cobra.Command) {
		for _, f := range flagsIn(command.Flags()) {
			names[f.Name] = true
		}
	})
	return names
}
