rule pace_trains:
    """Slow the trains that would wait, to save fuel."""
    input:
        order=ancient(study.order("pacing-{batch}")),
        after=study.after("pacing"),
    output:
        receipt=study.receipt("pacing-{batch}"),
    log:
        study.log("pacing-{batch}"),
    threads: study.threads("pacing")
    resources:
        mem_mb=study.needs("pacing", "mem_mb"),
        runtime=study.needs("pacing", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
