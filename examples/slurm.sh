#!/bin/sh
# Solves one problem on a Slurm cluster: a job array makes the parts, and a job
# that waits for it merges them.
#
#   examples/slurm.sh FOLDER PARTS FILE [FLAGS OF SOLVE]...
#   examples/slurm.sh run1 16 model.wmi --method certified --digits 30
#
# The answer goes to FOLDER/answer.json, and the logs to FOLDER/logs. Run the
# same line again, and it does only the parts that are missing or damaged.
#
# The nodes must see FOLDER, FILE and wmisdd under the same paths as here.
# Sbatch takes SBATCH_PARTITION, SBATCH_TIMELIMIT, SBATCH_MEM_PER_NODE and the
# like from the environment. CORES (default 1) is the number for each part, and
# WMISDD the command, if it is not on the PATH.
set -eu

fail() {
	echo "slurm.sh: $*" >&2
	exit 2
}

# quoted prints its arguments so that a shell reads them back unchanged.
quoted() {
	for word; do
		printf "'%s' " "$(printf '%s' "$word" | sed "s/'/'\\\\''/g")"
	done
}

[ $# -ge 3 ] || fail "usage: slurm.sh FOLDER PARTS FILE [FLAGS OF SOLVE]..."
folder=$1 count=$2 file=$3
shift 2
case $count in '' | 0* | *[!0-9]*) fail "PARTS must be a positive number, not $count" ;; esac
[ -r "$file" ] || fail "cannot read $file"
wmisdd=$(command -v "${WMISDD:-wmisdd}") || fail "cannot find ${WMISDD:-wmisdd}; set WMISDD"
cores=${CORES:-1}
mkdir -p "$folder/logs"

# Old parts would merge to the answer of the old problem.
task="$count $(quoted "$@") $(find -L "$file" -type f -exec cksum {} + | sort | cksum)"
if [ -f "$folder/task" ] && [ "$(cat "$folder/task")" != "$task" ]; then
	fail "$folder holds another problem or other flags; choose another folder"
fi
printf '%s\n' "$task" >"$folder/task"

name=wmisdd-$(cd "$folder" && pwd -P | cksum | cut -d ' ' -f 1)
queued=$(squeue --noheader --name="$name")
[ -z "$queued" ] || fail "jobs for $folder are still queued; wait, or scancel --name=$name"

# Merge fails here only if no part can be read.
missing=$("$wmisdd" merge --missing "$folder"/part-*.json 2>/dev/null) || missing=1-$count

after=
if [ -n "$missing" ]; then
	array=$(sbatch --parsable --job-name="$name" --array="$missing" --cpus-per-task="$cores" \
		--output="$folder/logs/part-%a.log" \
		--wrap="exec $(quoted "$wmisdd" solve "$@" --jobs "$cores" --json) \
			--shard \$SLURM_ARRAY_TASK_ID/$count --out $(quoted "$folder" | sed 's/ $//')/part-\$SLURM_ARRAY_TASK_ID.json")
	# Even after a task fails, so that the merge's log names the missing parts.
	after=--dependency=afterany:${array%%;*}
	echo "job ${array%%;*} makes parts $missing of $count"
fi
merge=$(sbatch --parsable --job-name="$name" ${after:+"$after"} --output="$folder/logs/merge.log" \
	--wrap="exec $(quoted "$wmisdd" merge --json --out "$folder/answer.json" "$folder" | sed 's/ $//')/part-*.json")
echo "job ${merge%%;*} merges them into $folder/answer.json"
