package qualify

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
)

// The parts of an exported suite.
const (
	manifestName = "suite.json"
	signalsDir   = "signals"
	truthDir     = "true"
	decodedDir   = "decoded"
)

// Folder is an exported suite, into which a decoder's pictures have been put.
type Folder struct {
	Version  int      `json:"version"`
	Settings Settings `json:"settings"`
	Cases    []Case   `json:"cases"`

	path string
}

// Export writes the signals and their true pictures into a folder that is new or empty.
// Its manifest comes last, so that an unfinished folder is never taken for a suite.
func (s *Suite) Export(ctx context.Context, dir string, o Options) error {
	r, err := s.newRunner(o)
	if err != nil {
		return err
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return fmt.Errorf("%s is not empty; name a new folder", dir)
	}
	for _, part := range []string{signalsDir, truthDir, decodedDir} {
		if err := os.MkdirAll(filepath.Join(dir, part), 0o777); err != nil {
			return fmt.Errorf("%w; choose another place for the suite", err)
		}
	}
	err = r.each(ctx, 0, len(r.cases), func(_ context.Context, i int) error {
		c := r.cases[i]
		_, err := s.write(ctx, c, r.renderer(c), filepath.Join(dir, signalsDir, c.Name))
		if err == nil && c.Impairment == "" {
			_, frames := s.standardOf(c)
			err = r.renderer(c).writeTruth(filepath.Join(dir, truthDir, c.Name+".y4m"), frames)
		}
		return err
	})
	if err != nil {
		return err
	}
	manifest, err := json.MarshalIndent(Folder{Version: suiteVersion, Settings: s.Settings(), Cases: r.cases}, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, manifestName), append(manifest, '\n'), 0o666)
}

func (s *renderer) writeTruth(path string, frames int64) error {
	file, err := outfile.Create(path, nil)
	if err != nil {
		return err
	}
	defer file.Discard()
	data := export.Y4MHeader(s.std.Raster, s.std.Raster.FrameRate(), 8)
	for n := range frames {
		f, err := s.frameAt(n)
		if err != nil {
			return err
		}
		if _, err := file.Write(export.AppendY4M(data, f, s.std.Raster.Grid, 8)); err != nil {
			return err
		}
		data = nil
	}
	return file.Commit()
}

// OpenFolder reads the manifest of an exported suite.
func OpenFolder(dir string) (*Folder, error) {
	f := &Folder{path: filepath.Join(dir, decodedDir)}
	manifest := filepath.Join(dir, manifestName)
	if err := readJSON(manifest, "a suite's manifest", setting.MakeSuite, f, &f.Version, suiteVersion); err != nil {
		return nil, err
	}
	if len(f.Cases) == 0 {
		return nil, setting.MakeSuite.For(errors.New("the suite has no cases"))
	}
	if entries, _ := os.ReadDir(f.path); len(entries) == 0 {
		return nil, fmt.Errorf("%s is empty; put the pictures of each signal there, "+
			"as NAME.y4m, NAME.png or a folder NAME of PNG files", f.path)
	}
	return f, nil
}

// Tests returns the names of the tests that were exported.
func (f *Folder) Tests() (names []string) {
	for _, c := range f.Cases {
		names = append(names, c.Test)
	}
	return slices.Compact(names)
}

func (f *Folder) String() string { return f.path }

//nolint:unparam // the other source of pictures can fail
func (f *Folder) decode(_ context.Context, _ *Suite, c Case, _ *renderer, _ string) (attempt, error) {
	for _, extension := range []string{".y4m", ".png", ""} {
		path := filepath.Join(f.path, c.Name+extension)
		if _, err := os.Stat(path); err == nil {
			return attempt{pictures: path}, nil
		}
	}
	return attempt{fault: fmt.Sprintf("there is no %s.y4m or %[1]s.png", c.Name)}, nil
}
