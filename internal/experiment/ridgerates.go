package experiment

import (
	"fmt"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/numerics/method"
)

func tableRow(row int, eigenvalues, energies, grid string) Variant {
	return Variant{Name: fmt.Sprint("row-", row), Sets: []string{"data.generate.eigenvalues=" + eigenvalues, "data.generate.energies=" + energies, "grid=" + grid}}
}

// Rates in log(1/λ) need a tiny λ to show.
const (
	polynomialGrid  = "{from: 1e-6, to: 1e-4, per_octave: 2}"
	exponentialGrid = "{from: 1e-70, to: 1e-40, per_octave: 1}"
)

var ridgeRates = Experiment{
	Name: "ridge-rates", Title: "Ridge regression's rates for given spectra (Table 1)",
	Variants: []Variant{
		tableRow(1, "{power: 2}", "{power: 12}", polynomialGrid),
		tableRow(2, "{power: 2}", "{power: 3}", polynomialGrid),
		tableRow(3, "{power: 2}", "{rate: 1}", polynomialGrid),
		tableRow(4, "{rate: 0.5}", "{power: 3}", exponentialGrid),
		tableRow(5, "{rate: 0.5}", "{rate: 3}", exponentialGrid),
		tableRow(6, "{rate: 0.5}", "{rate: 0.75}", exponentialGrid),
	},
	judge: func(s *sheet, reports []*aggregate.Report) {
		s.Table = [][]string{{"μᵢ, νᵢ", "m", "variance", "bias", "best λ", "least error"}}
		for i, r := range reports {
			g := r.Spec.Data.Generate
			mu, nu := decay(g.Eigenvalues.Power, g.Eigenvalues.Rate), decay(g.Energies.Power, g.Energies.Rate)
			plot := s.show(r, method.Bias+"-vs-knob.svg", fmt.Sprintf("Row %d: eigenvalues μᵢ = %s, signal νᵢ = %s.", i+1, mu, nu))
			for m := range 2 {
				rates := newTradeOff(r, m).rates(g.Eigenvalues.Power, g.Eigenvalues.Rate, g.Energies.Power, g.Energies.Rate, float64(m+1))
				row := []string{mu + ", " + nu, fmt.Sprint(m)}
				for j, rate := range rates {
					form := fmt.Sprintf(rate.form, fmt.Sprintf("%.2f", rate.slope()))
					s.near(rate.slope(), rate.predicted, 0.05, "Row %d, order %d: %s is %s", i+1, m, s.Table[0][2+j], fmt.Sprintf(rate.form, "p"))
					row = append(row, fmt.Sprintf("%s (%.2f)", form, rate.predicted))
				}
				s.Table = append(s.Table, row)
				if m < len(plot.Series) {
					plot.Series[m].Guide = rates[1].guide(plot.Series[m].Points)
				}
			}
		}
		s.note("The table has the measured exponents p, with the predicted ones in brackets, and no constant factors. s is noise²/n, and the best λ for each s is found from the measured bias and variance.")
		s.note("The last two rows split on κ against 2(m+1)ρ, and the fifth row's best λ has the exponent 1/(2(m+1)). The paper's table prints these differently.")
	},
}

func decay(power, rate float64) string {
	if rate > 0 {
		return fmt.Sprintf("exp(−%g·i)", rate)
	}
	return fmt.Sprintf("i^−%g", power)
}
