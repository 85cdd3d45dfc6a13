package teletext

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// maxSubpages holds memory to about 50 MB. A national service had some 3000.
const maxSubpages = 20_000

// library is the pages of TTI files and of folders of them, as they are on the disk.
type library struct {
	roots []string
	files map[string]*shelved
}

// shelved is a file as it was last seen, with the last pages that could be read from it.
type shelved struct {
	info  fs.FileInfo
	pages []subpage
	flaws textfile.Flaws
	err   error // why it could not be read
}

func (s *shelved) current(info fs.FileInfo) bool {
	return os.SameFile(s.info, info) && s.info.Size() == info.Size() && s.info.ModTime().Equal(info.ModTime())
}

// ttiFiles returns a file's own path, or the TTI files in a folder.
func ttiFiles(root string) (paths []string, err error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{filepath.Clean(root)}, err
	}
	entries, err := os.ReadDir(root)
	for _, e := range entries {
		kind := strings.ToLower(filepath.Ext(e.Name()))
		// Editors keep their own files under hidden names.
		if (kind == ".tti" || kind == ".ttix") && e.Name()[0] != '.' {
			paths = append(paths, filepath.Join(root, e.Name()))
		}
	}
	return paths, err
}

// openLibrary fails if any of its roots has nothing to send.
func openLibrary(roots []string, warn func(error)) (*library, error) {
	l := &library{roots: roots}
	flaws, _ := l.refresh()
	for _, root := range roots {
		paths, err := ttiFiles(root)
		if err != nil {
			return nil, textfile.Unreadable(root, err)
		}
		if err := l.checkUsable(root, paths); err != nil {
			return nil, err
		}
	}
	flaws.Tell(warn)
	return l, nil
}

func (l *library) checkUsable(root string, paths []string) (cause error) {
	for _, path := range paths {
		if file := l.files[path]; file != nil && len(file.pages) > 0 {
			return nil
		} else if file != nil {
			cause = cmp.Or(cause, file.err, file.flaws.First())
		}
	}
	switch {
	case len(paths) == 0:
		return fmt.Errorf("%s has no page to send; give a folder that has .tti files in it", root)
	case cause == nil:
		return fmt.Errorf("%s has no page to send; give .tti files whose status (PS) includes 8000", root)
	case len(paths) == 1 && l.files[paths[0]].err != nil:
		return cause
	}
	return fmt.Errorf("%s has no page to send.\n%w", root, cause)
}

// refresh reads the files that have changed, and returns the flaws that are new. While a root
// is missing, as when an editor saves it, its pages stay.
func (l *library) refresh() (flaws textfile.Flaws, changed bool) {
	files, subpages := map[string]*shelved{}, 0
	for _, path := range l.paths() {
		file := l.files[path]
		info, err := os.Stat(path)
		if err == nil && info.Mode().IsRegular() && (file == nil || !file.current(info)) {
			before := cmp.Or(file, new(shelved))
			file, changed = reshelve(path, info, before, maxSubpages-subpages), true
			flaws.Merge(file.flaws, before.flaws)
		}
		if file != nil {
			files[path], subpages = file, subpages+len(file.pages)
		}
	}
	changed, l.files = changed || len(files) != len(l.files), files
	return flaws, changed
}

// paths returns each file once.
func (l *library) paths() (all []string) {
	for _, root := range l.roots {
		paths, err := ttiFiles(root)
		if err != nil {
			paths = slices.DeleteFunc(slices.Collect(maps.Keys(l.files)), func(path string) bool {
				return path != filepath.Clean(root) && filepath.Dir(path) != filepath.Clean(root)
			})
		}
		all = append(all, paths...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func reshelve(path string, info fs.FileInfo, before *shelved, room int) *shelved {
	file := &shelved{info: info}
	text, err := textfile.Read(path)
	if err == nil && len(before.pages) > 0 {
		err = checkWhole(text)
	}
	if err == nil {
		file.pages, err = parseTTI(text)
		file.flaws = text.Flaws
	}
	if len(file.pages) > room {
		err = fmt.Errorf("%s goes over the limit of %d subpages; send fewer", path, maxSubpages)
	}
	if err != nil {
		outcome := "The file is left out"
		if len(before.pages) > 0 {
			outcome = "Its pages stay as they were"
		}
		file = &shelved{info: info, pages: before.pages, err: err}
		file.flaws.Add(outcome, fmt.Errorf("%w.\n%s", err, outcome))
	}
	return file
}

// checkWhole reports a file that has been caught half saved, as far as that can be told.
func checkWhole(f *textfile.File) error {
	text := f.Text()
	if last := text[strings.LastIndexByte(text, '\n')+1:]; !textfile.Blank(last) && !ttiLine.MatchString(last) {
		return fmt.Errorf("%s, line %d: the file breaks off", f.Name, strings.Count(text, "\n")+1)
	}
	return nil
}

// pages returns the subpages of each page, by its number.
func (l *library) pages() map[number][]subpage {
	all := map[number][]subpage{}
	for _, path := range slices.Sorted(maps.Keys(l.files)) {
		for _, p := range l.files[path].pages {
			all[p.number] = append(all[p.number], p)
		}
	}
	return all
}
