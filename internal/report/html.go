package report

import (
	"io"

	"github.com/richardson/richardson/internal/aggregate"
)

// HTML writes report.html, which needs no other file.
func HTML(w io.Writer, r *aggregate.Report) error {
	figures, err := drawAll(r)
	if err != nil {
		return err
	}
	return page(w, r, figures)
}
