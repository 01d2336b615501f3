package read

func (r *reader) readDIMACS()                  { r.failFile(r.file.Name, "this format is not supported yet") }
func (r *reader) readSDD(string)               { r.readDIMACS() }
func (r *reader) readPolytope(string, Options) { r.readDIMACS() }
func (r *reader) define([]string)              { r.readDIMACS() }
