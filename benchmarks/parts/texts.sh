# shellcheck shell=bash
# Sourced by benchmarks/race: its texts.

# Made-up requests in the combined log format.
web_log() {
    awk 'function below(n) { return (x = x * 48271 % 2147483647) % n }
    BEGIN {
        x = 1
        split("/ /index.html /api/v2/items /static/app.js /images/logo.png /search /login /cart", paths)
        split("200 200 200 200 304 404 302 500", statuses)
        split("curl/7.88.1|Mozilla/5.0 (X11; Linux x86_64) Firefox/115.0|Googlebot/2.1", agents, "|")
        for (i = 0; i < 12000; i++)
            printf "10.%d.%d.%d - - [12/Mar/2024:%02d:%02d:%02d +0000] \"%s %s?id=%d HTTP/1.1\" %d %d \"-\" \"%s\"\n",
                below(4), below(256), below(256), i / 3600, i / 60 % 60, i % 60, below(8) ? "GET" : "POST",
                paths[1 + below(8)], below(100000), statuses[1 + below(8)], below(50000), agents[1 + below(3)]
    }'
}

bases() {
    zcat "$1" | grep -v '^>' | tr -d '\n'
}

# text NAME: prints it, and more.
text() {
    local fortunes=/usr/share/games/fortunes
    case $1 in
    English) bible -l 100000 Gen1:1-Rev22:21 ;;
    C) dpkg -L libc6-dev | grep '\.h$' | sort | xargs cat ;;
    Russian) find $fortunes/ru -type f ! -name '*.dat' | sort | xargs cat ;;
    Chinese) # without its colours and box drawing
        sed -E 's/\x1b\[[0-9;]*m//g; s/\xe2[\x94\x95][\x80-\xbf]//g' $fortunes/chinese | tr -s ' ' ;;
    DNA) bases /usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz ;;
    protein) bases /usr/share/doc/mmseqs2/example-data/DB.fasta.gz ;;
    two-letters) # the top bit of Park and Miller's generator
        awk 'BEGIN { for (x = 1; i++ < 2^20;) printf "%s", (x = x * 48271 % 2147483647) < 2^30 ? "a" : "b" }' ;;
    JSON) cat /usr/share/iso-codes/json/iso_{639-3,3166-2}.json ;;
    log) web_log ;;
    ELF) # slices from all over the compiler
        for slice in {0..15}; do
            dd if="$(gcc -print-prog-name=cc1)" bs=64K skip=$((slice * 24)) count=1 status=none
        done ;;
    esac
}

# write_text FOLDER NAME: its first 1 MiB, as FOLDER/NAME/text.
write_text() {
    [[ ! -f $1/$2/text ]] || return 0
    mkdir -p "$1/$2"
    text "$2" >"$1/$2/whole"
    truncate --size '<1M' "$1/$2/whole"
    mv "$1/$2/whole" "$1/$2/text"
}

# Up to 400 of this system's files of over 100 kB, at most six with any one extension.
real_files() {
    find /usr/share /usr/lib /usr/bin /usr/include /var/lib/dpkg -xdev -type f -readable -size +100k 2>/dev/null |
        sort | shuf --random-source=<(yes) | awk -F/ '
        { kind = $NF; if (!sub(/.*\./, "", kind) || kind ~ /^[0-9]/) kind = "none" NR % 8 }
        ++seen[kind] <= 6 && ++taken <= 400'
}
