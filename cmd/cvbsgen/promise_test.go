package main

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var record = flag.Bool("record", false, "add what is new to testdata/promised")

const checkout = "../../"

// checkPromise compares the current names with a recorded list, which can only grow.
func checkPromise(t *testing.T, list string, have []string) {
	path := checkout + "testdata/promised/" + list + ".txt"
	promised := strings.FieldsFunc(string(read(t, path)), func(r rune) bool { return r == '\n' || r == '\r' })
	without := func(all, some []string) []string {
		return slices.DeleteFunc(slices.Clone(all), func(line string) bool { return slices.Contains(some, line) })
	}
	assert.Empty(t, without(promised, have), "these have been promised, and are gone or changed")
	if *record {
		all := slices.Compact(slices.Sorted(slices.Values(append(promised, have...))))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o600))
		return
	}
	assert.Empty(t, without(have, promised),
		"if these are to stay for good, run go test ./cmd/cvbsgen -run Promise -record")
}

// eachSource parses every file of the product.
func eachSource(t *testing.T, visit func(dir string, file *ast.File)) {
	require.NoError(t, fs.WalkDir(os.DirFS(checkout), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		} else if entry.IsDir() && (entry.Name() == "testdata" || entry.Name() == ".git") {
			return fs.SkipDir
		}
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			file, err := parser.ParseFile(token.NewFileSet(), checkout+path, nil, parser.SkipObjectResolution)
			require.NoError(t, err)
			visit(filepath.ToSlash(filepath.Dir(path)), file)
		}
		return nil
	}))
}

func TestPromiseOfTheGoAPI(t *testing.T) {
	var have []string
	eachSource(t, func(dir string, file *ast.File) {
		if file.Name.Name != "main" && !strings.HasPrefix(dir, "internal/") {
			for _, name := range exported(file) {
				have = append(have, dir+" "+name)
			}
		}
	})
	checkPromise(t, "go", have)
}

// exported describes the exported declarations of a file.
func exported(file *ast.File) (names []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			receiver := typesOf(n.Recv)
			if n.Name.IsExported() && (receiver == "" || token.IsExported(strings.TrimPrefix(receiver, "*"))) {
				prefix := strings.Replace("func ("+receiver+") ", "() ", "", 1)
				names = append(names, prefix+n.Name.Name+signature(n.Type))
			}
			return false
		case *ast.GenDecl:
			for _, spec := range n.Specs {
				names = append(names, declared(n.Tok, spec)...)
			}
			return false
		}
		return true
	})
	return names
}

func declared(kind token.Token, spec ast.Spec) (names []string) {
	if values, ok := spec.(*ast.ValueSpec); ok {
		for _, name := range values.Names {
			if name.IsExported() {
				names = append(names, kind.String()+" "+name.Name)
			}
		}
	}
	named, ok := spec.(*ast.TypeSpec)
	if !ok || !named.Name.IsExported() {
		return names
	}
	head := "type " + named.Name.Name + " "
	switch underlying := named.Type.(type) {
	case *ast.StructType:
		for _, field := range underlying.Fields.List {
			for _, name := range field.Names {
				if name.IsExported() {
					names = append(names, head+"struct, "+name.Name+" "+types.ExprString(field.Type))
				}
			}
			if field.Names == nil {
				names = append(names, head+"struct, embedded "+types.ExprString(field.Type))
			}
		}
		return append(names, head+"struct")
	case *ast.InterfaceType: // on one line, since a new method breaks those who implement it
		for _, method := range underlying.Methods.List {
			if f, ok := method.Type.(*ast.FuncType); ok {
				names = append(names, method.Names[0].Name+signature(f))
			} else {
				names = append(names, types.ExprString(method.Type))
			}
		}
		return []string{head + "interface { " + strings.Join(names, "; ") + " }"}
	}
	return []string{head + types.ExprString(named.Type)}
}

func signature(f *ast.FuncType) string {
	return strings.TrimSuffix("("+typesOf(f.Params)+") ("+typesOf(f.Results)+")", " ()")
}

// typesOf leaves out the names, which are free to change.
func typesOf(fields *ast.FieldList) string {
	var list []string
	for i := 0; fields != nil && i < len(fields.List); i++ {
		field := fields.List[i]
		list = append(list, slices.Repeat([]string{types.ExprString(field.Type)}, max(len(field.Names), 1))...)
	}
	return strings.Join(list, ", ")
}

func eachCommand(command *cobra.Command, visit func(*cobra.Command)) {
	visit(command)
	for _, sub := range command.Commands() {
		eachCommand(sub, visit)
	}
}

func TestPromiseOfTheCommandLine(t *testing.T) {
	var have []string
	eachCommand(newRoot(new(console)), func(command *cobra.Command) {
		have = append(have, command.CommandPath())
		command.LocalFlags().VisitAll(func(f *pflag.Flag) {
			have = append(have, fmt.Sprintf("%s --%s %s %q", command.CommandPath(), f.Name, f.Value.Type(), f.DefValue))
			if f.Shorthand != "" {
				have = append(have, fmt.Sprintf("%s -%s is --%s", command.CommandPath(), f.Shorthand, f.Name))
			}
		})
		for _, word := range command.ValidArgs {
			have = append(have, command.CommandPath()+" "+word)
		}
	})
	for name, choices := range flagChoices {
		for _, choice := range choices() {
			have = append(have, "--"+name+" "+choice)
		}
	}
	checkPromise(t, "commands", have)
}

func TestPromiseOfJSONAndRoutes(t *testing.T) {
	var have []string
	route := regexp.MustCompile(`^"(GET|POST) /`)
	eachSource(t, func(dir string, file *ast.File) {
		if dir == "internal/video/ffmpeg" {
			return // the JSON is ffprobe's
		} else if strings.HasPrefix(dir, "internal/") {
			dir = "internal/" + filepath.Base(dir) // the list knows a package by its name, wherever it lies
		}
		ast.Inspect(file, func(node ast.Node) bool {
			if field, ok := node.(*ast.Field); ok && field.Tag != nil {
				tag := reflect.StructTag(strings.Trim(field.Tag.Value, "`"))
				if name, _, _ := strings.Cut(tag.Get("json"), ","); name != "" && name != "-" {
					have = append(have, dir+" field "+name)
				}
			} else if text, ok := node.(*ast.BasicLit); ok && route.MatchString(text.Value) {
				have = append(have, dir+" route "+strings.Trim(text.Value, `"`))
			}
			return true
		})
	})
	signal := filepath.Join(t.TempDir(), "a.wav")
	for _, flags := range []string{
		"-s pal --vits --impair echo=5", "-s ntsc --vits", "-s secam", "--rf i -r 16M --sound tone",
	} {
		must(t, "generate -q -n 2 -o "+signal+" "+flags)
		for _, name := range matches(`"name": "(\w+)"`, string(try(nil, "measure --json "+signal).out)) {
			have = append(have, "measurement "+name)
		}
	}
	checkPromise(t, "json", have)
}
