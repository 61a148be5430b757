package dataset

// Source says where a worker gets data: from the object store, or by drawing it.
// It never names a path.
type Source struct {
	// Blob is the hash of the encoded data.
	Blob   string  `json:"blob,omitempty"`
	Recipe *Recipe `json:"recipe,omitempty"`
}

// Recipe determines generated data.
type Recipe struct {
	Generator   Generator   `json:"generator"`
	Preparation Preparation `json:"preparation"`
	Seed        uint64      `json:"seed"`
}

// Make draws and prepares the data.
func (r Recipe) Make() (*Prepared, error) {
	raw, err := r.Generator.Draw(r.Seed)
	if err != nil {
		return nil, err
	}
	return raw.Prepare(r.Preparation)
}
