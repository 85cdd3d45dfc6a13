// Fit fits the weights of the line comb and of the 3-D filter to some pictures, and
// writes them into the tree. scripts/fit-weights names the pictures, and runs it.
//
// It makes clips of the pictures, encodes them by the textbook's formula so that the true
// chroma is known, and lessens the error in the chroma that is separated.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/cvbsgen/cvbsgen/internal/separation/wiener"
	"github.com/cvbsgen/cvbsgen/standard"
)

func main() {
	into := flag.String("into", "internal/separation", "`folder` of the packages to write to")
	only := flag.String("only", "", "`names` of what to fit, with commas between: comb, or a standard (default: all)")
	steps := flag.Int("steps", 10000, "`number` of steps of descent for each network")
	flag.Parse()
	names := strings.FieldsFunc(*only, func(r rune) bool { return r == ',' })
	if err := run(*into, names, *steps, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "fit:", err)
		os.Exit(1)
	}
}

func run(into string, only []string, steps int, paths []string) error {
	if len(paths) == 0 {
		return errors.New("there are no pictures; name some PNG or JPEG files")
	}
	pictures, err := loadGallery(paths)
	if err != nil {
		return err
	}
	var jobs errgroup.Group
	jobs.SetLimit(runtime.GOMAXPROCS(0))
	start := func(name, path string, fit func() ([]byte, error)) {
		if len(only) > 0 && !slices.Contains(only, name) {
			return
		}
		jobs.Go(func() error {
			file, err := fit()
			if err != nil {
				return err
			}
			return os.WriteFile(filepath.Join(into, path), file, 0o644)
		})
	}
	standards := oneOfEachGeometry()
	start("comb", "comb/fitted.go", func() ([]byte, error) { return fitComb(standards, pictures, max(steps/32, 1)) })
	for _, std := range standards {
		start(std.Name, "wiener/weights/"+std.Name+".bin", func() ([]byte, error) {
			return fitNetwork(std, pictures, steps).MarshalBinary()
		})
	}
	return jobs.Wait()
}

func oneOfEachGeometry() (standards []standard.Standard) {
	var seen []wiener.Geometry
	for _, std := range standard.All() {
		if g, ok := wiener.GeometryOf(std); ok && !slices.ContainsFunc(seen, g.Like) {
			standards, seen = append(standards, std), append(seen, g)
		}
	}
	return standards
}
