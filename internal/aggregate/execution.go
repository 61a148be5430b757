package aggregate

// Execution is the only part of a report that depends on how the sweep was run.
type Execution struct {
	Runs    int      `json:"runs"`
	Solved  int      `json:"solved"`
	Reused  int      `json:"reused"`
	Tasks   int      `json:"tasks"`
	Retries int      `json:"retries"`
	Workers []string `json:"workers"`
	Seconds float64  `json:"seconds"`
}
