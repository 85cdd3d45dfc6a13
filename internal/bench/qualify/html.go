package qualify

import (
	_ "embed" // for the page
	"html/template"
	"io"
	"slices"
)

//go:embed report.html
var page string

// section is a test as the page shows it.
type section struct {
	Name, Summary string
	Cases         []Result
	Figures       []figure
}

// WriteHTML writes one page that needs no other file. It has pictures if the run was to illustrate.
func (r *Report) WriteHTML(w io.Writer) error {
	var sections []section
	for _, sc := range scenes {
		if cases := r.casesOf(sc.name); len(cases) > 0 {
			sections = append(sections, section{sc.name, sc.summary, cases, cases[0].figures})
		}
	}
	for _, t := range r.Impairments {
		doses := r.casesOf(t.Name)
		plot, err := curves(append(r.casesOf(card), doses...))
		if err != nil {
			return err
		}
		// The pictures are those on either side of the first failure.
		failed := slices.IndexFunc(append(doses, Result{}), func(c Result) bool { return !c.Pass })
		s := section{Name: t.Name, Cases: doses, Figures: []figure{plot}}
		for _, c := range doses[max(failed-1, 0):min(failed+1, len(doses))] {
			s.Figures = append(s.Figures, c.figures...)
		}
		sections = append(sections, s)
	}
	if cases := r.casesOf(machinesTest); len(cases) > 0 {
		s := section{Name: machinesTest, Summary: "the card, as each would send it", Cases: cases}
		for _, c := range cases {
			s.Figures = append(s.Figures, c.figures...)
		}
		sections = append(sections, s)
	}
	t, err := template.New("").Parse(page)
	if err != nil {
		return err
	}
	return t.Execute(w, struct {
		*Report
		Compared bool
		Sections []section
	}{r, r.compared, sections})
}
