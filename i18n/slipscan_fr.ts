<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- Model-translated. No native speaker has checked it. -->
<TS version="2.1" language="fr" sourcelanguage="en">
<context>
    <name>@default</name>
    <message>
        <source>Write reviewed slips into RINEX</source>
        <translation>Écrire les sauts vérifiés dans le RINEX</translation>
    </message>
    <message>
        <source>Writes a slips table, or a part of it, into a copy of its observation file.</source>
        <translation>Écrit une table de sauts, ou une partie, dans une copie de son fichier d&apos;observation.</translation>
    </message>
    <message>
        <source>Nothing is written if a row matches no observation, or the table is from another station or day.</source>
        <translation>Rien n&apos;est écrit si une ligne ne correspond à aucune observation, ou si la table vient d&apos;une autre station ou d&apos;un autre jour.</translation>
    </message>
    <message>
        <source>Slips</source>
        <translation>Sauts de cycle</translation>
    </message>
    <message>
        <source>A slips layer, with its filter and unsaved edits, or a CSV file from a spreadsheet.</source>
        <translation>Une couche de sauts, avec son filtre et ses modifications non enregistrées, ou un fichier CSV issu d&apos;un tableur.</translation>
    </message>
    <message>
        <source>Rows flagged</source>
        <translation>Lignes signalées</translation>
    </message>
    <message>
        <source>Rows repaired</source>
        <translation>Lignes réparées</translation>
    </message>
    <message>
        <source>Reading the observations</source>
        <translation>Lecture des observations</translation>
    </message>
    <message>
        <source>Writing the cleaned file</source>
        <translation>Écriture du fichier nettoyé</translation>
    </message>
    <message>
        <source>Find and clean</source>
        <translation>Détecter et nettoyer</translation>
    </message>
    <message>
        <source>Published methods</source>
        <translation>Méthodes publiées</translation>
    </message>
    <message>
        <source>Models</source>
        <translation>Modèles</translation>
    </message>
    <message>
        <source>gnss,gps,beidou,rinex,cycle slip,carrier phase,rtklib,ppk</source>
        <translation>gnss,gps,beidou,rinex,saut de cycle,phase de la porteuse,rtklib,ppk</translation>
    </message>
    <message>
        <source>Compare the published methods</source>
        <translation>Comparer les méthodes publiées</translation>
    </message>
    <message>
        <source>Repeats the study of Yuan and others (2018) on your own files.</source>
        <translation>Refait l&apos;étude de Yuan et al. (2018) sur vos propres fichiers.</translation>
    </message>
    <message>
        <source>It runs the ionosphere residual and phase minus code, with fixed and with adaptive thresholds, and has the recommended detector confirm or reject each alarm.</source>
        <translation>Applique le résidu ionosphérique et la phase moins le code, avec des seuils fixes et adaptatifs, puis fait confirmer ou rejeter chaque alarme par le détecteur recommandé.</translation>
    </message>
    <message>
        <source>RINEX observation files</source>
        <translation>Fichiers d&apos;observation RINEX</translation>
    </message>
    <message>
        <source>One or more files, such as two days of one station.</source>
        <translation>Un ou plusieurs fichiers, par exemple deux jours d&apos;une même station.</translation>
    </message>
    <message>
        <source>Classes of satellites</source>
        <translation>Classes des satellites</translation>
    </message>
    <message>
        <source>A row for each satellite, day and kind of thresholds: whether neither method fired, one or both.</source>
        <translation>Une ligne par satellite, jour et type de seuils : aucune méthode n&apos;a réagi, une seule ou les deux.</translation>
    </message>
    <message>
        <source>Statistics of signals</source>
        <translation>Statistiques des signaux</translation>
    </message>
    <message>
        <source>The mean, the spread and the alarm rate of each statistic, by system, kind of orbit and signal.</source>
        <translation>La moyenne, la dispersion et le taux d&apos;alarme de chaque statistique, par système, type d&apos;orbite et signal.</translation>
    </message>
    <message>
        <source>Alarms</source>
        <translation>Alarmes</translation>
    </message>
    <message>
        <source>A CSV file of every alarm, with the recommended detector&apos;s verdict.</source>
        <translation>Un fichier CSV de toutes les alarmes, avec le verdict du détecteur recommandé.</translation>
    </message>
    <message>
        <source>One HTML page with the paper&apos;s plots and tables.</source>
        <translation>Une page HTML avec les graphiques et les tableaux de l&apos;article.</translation>
    </message>
    <message>
        <source>Running the methods</source>
        <translation>Exécution des méthodes</translation>
    </message>
    <message>
        <source>Writing the report</source>
        <translation>Écriture du rapport</translation>
    </message>
    <message>
        <source>Detect cycle slips</source>
        <translation>Détecter les sauts de cycle</translation>
    </message>
    <message>
        <source>The recommended detector: finds, maps, flags and repairs cycle slips.</source>
        <translation>Le détecteur recommandé : trouve, cartographie, signale et répare les sauts de cycle.</translation>
    </message>
    <message>
        <source>It weighs all the signals of a satellite together, and works out from the data whether the receiver moves. There is nothing to tune.</source>
        <translation>Il pèse ensemble tous les signaux d&apos;un satellite et déduit des données si le récepteur se déplace. Il n&apos;y a rien à régler.</translation>
    </message>
    <message>
        <source>Route from an RTKLIB solution (.pos)</source>
        <translation>Itinéraire d&apos;une solution RTKLIB (.pos)</translation>
    </message>
    <message>
        <source>Where a moving receiver went. Without it, the route is computed from the codes and the orbits.</source>
        <translation>Le trajet d&apos;un récepteur mobile. À défaut, l&apos;itinéraire est calculé à partir des codes et des orbites.</translation>
    </message>
    <message>
        <source>Automatic</source>
        <translation>Automatique</translation>
    </message>
    <message>
        <source>At their ionospheric pierce points</source>
        <translation>À leurs points de percée ionosphériques</translation>
    </message>
    <message>
        <source>At the receiver</source>
        <translation>Au récepteur</translation>
    </message>
    <message>
        <source>Place the slips</source>
        <translation>Placer les sauts</translation>
    </message>
    <message>
        <source>Automatic puts a moving receiver&apos;s slips on its route, and a static one&apos;s where the signal crossed the ionosphere. Without orbits they lie at the station.</source>
        <translation>En mode automatique, les sauts d&apos;un récepteur mobile sont placés sur son itinéraire, et ceux d&apos;un récepteur statique là où le signal a traversé l&apos;ionosphère. Sans orbites, ils sont à la station.</translation>
    </message>
    <message>
        <source>Satellites</source>
        <translation>Satellites</translation>
    </message>
    <message>
        <source>Route</source>
        <translation>Itinéraire</translation>
    </message>
    <message>
        <source>The way that a moving receiver went. For a static one it is empty, and is not opened.</source>
        <translation>Le trajet d&apos;un récepteur mobile. Pour un récepteur statique, la couche est vide et n&apos;est pas ouverte.</translation>
    </message>
    <message>
        <source>One HTML page with a verdict, what to do next, plots and tables.</source>
        <translation>Une page HTML avec un verdict, la marche à suivre, des graphiques et des tableaux.</translation>
    </message>
    <message>
        <source>Number of repairs</source>
        <translation>Nombre de réparations</translation>
    </message>
    <message>
        <source>Finding slips</source>
        <translation>Recherche des sauts</translation>
    </message>
    <message>
        <source>The file has no position, so the layers are tables. Add a navigation file to map them.</source>
        <translation>Le fichier n&apos;a pas de position : les couches sont des tables. Ajoutez un fichier de navigation pour les cartographier.</translation>
    </message>
    <message>
        <source>{station}: slips {slips}, outliers {outliers}, gaps {gaps}, repairs {repaired}, receiver&apos;s own flags {flags}, clock jumps {jumps}. Satellite-epochs tested: {tested} of {observed}.</source>
        <translation>{station} : sauts {slips}, valeurs aberrantes {outliers}, lacunes {gaps}, réparations {repaired}, indicateurs du récepteur {flags}, sauts d&apos;horloge {jumps}. Époques-satellites testées : {tested} sur {observed}.</translation>
    </message>
    <message>
        <source>Detect by ionosphere residual</source>
        <translation>Détecter par le résidu ionosphérique</translation>
    </message>
    <message>
        <source>Finds steps in the geometry-free combination of two carrier phases.</source>
        <translation>Trouve les marches dans la combinaison sans géométrie de deux phases.</translation>
    </message>
    <message>
        <source>It sees slips of one cycle, but needs two frequencies, and is blind to pairs of slips near their ratio, such as (9, 7). The method is that of Yuan and others (2018).</source>
        <translation>Elle voit les sauts d&apos;un cycle, mais exige deux fréquences et ne voit pas les paires de sauts proches de leur rapport, comme (9, 7). La méthode est celle de Yuan et al. (2018).</translation>
    </message>
    <message>
        <source>To clean a file for RTKLIB, prefer Detect cycle slips.</source>
        <translation>Pour nettoyer un fichier pour RTKLIB, préférez « Détecter les sauts de cycle ».</translation>
    </message>
    <message>
        <source>Threshold (cycles)</source>
        <translation>Seuil (cycles)</translation>
    </message>
    <message>
        <source>Replaces the published 0.07 cycle. Unless thresholds are fixed, it is the lowest that is used.</source>
        <translation>Remplace la valeur publiée de 0,07 cycle. Si les seuils ne sont pas fixes, c&apos;est le plus bas qui soit utilisé.</translation>
    </message>
    <message>
        <source>The report is left out: {0}</source>
        <translation>Le rapport est omis : {0}</translation>
    </message>
    <message>
        <source>Nothing was given for: {0}</source>
        <translation>Rien n&apos;a été fourni pour : {0}</translation>
    </message>
    <message>
        <source>CSV files</source>
        <translation>Fichiers CSV</translation>
    </message>
    <message>
        <source>Navigation or SP3 files</source>
        <translation>Fichiers de navigation ou SP3</translation>
    </message>
    <message>
        <source>Satellite systems</source>
        <translation>Systèmes de satellites</translation>
    </message>
    <message>
        <source>Test only these systems. With none chosen, all are tested.</source>
        <translation>Ne tester que ces systèmes. Si aucun n&apos;est choisi, tous sont testés.</translation>
    </message>
    <message>
        <source>Repair slips whose size is certain</source>
        <translation>Réparer les sauts dont la taille est certaine</translation>
    </message>
    <message>
        <source>Takes the whole cycles of a slip out of the phase, so that RTKLIB need not restart the ambiguity. A slip whose size is in doubt is still flagged.</source>
        <translation>Retire de la phase les cycles entiers d&apos;un saut, pour que RTKLIB n&apos;ait pas à réinitialiser l&apos;ambiguïté. Un saut dont la taille est douteuse reste signalé.</translation>
    </message>
    <message>
        <source>Clear the receiver&apos;s needless flags</source>
        <translation>Effacer les indicateurs inutiles du récepteur</translation>
    </message>
    <message>
        <source>With repair: removes the receiver&apos;s own loss-of-lock flags where the phase is proven whole or repaired.</source>
        <translation>Avec la réparation : retire les indicateurs de perte de verrouillage du récepteur là où la phase est prouvée intacte ou réparée.</translation>
    </message>
    <message>
        <source>Sensitivity</source>
        <translation>Sensibilité</translation>
    </message>
    <message>
        <source>Above 1 finds more slips and raises more false flags. Below 1 does the opposite.</source>
        <translation>Au-dessus de 1, plus de sauts sont trouvés, avec plus de fausses alertes. En dessous de 1, c&apos;est l&apos;inverse.</translation>
    </message>
    <message>
        <source>Fixed thresholds, exactly as published</source>
        <translation>Seuils fixes, exactement comme publiés</translation>
    </message>
    <message>
        <source>For study only: on real data the published thresholds raise so many false alarms that RTKLIB loses its fix. When off, the threshold follows the local noise.</source>
        <translation>Pour l&apos;étude seulement : sur des données réelles, les seuils publiés donnent tant de fausses alarmes que RTKLIB perd sa solution fixée. Sinon, le seuil suit le bruit local.</translation>
    </message>
    <message>
        <source>Signal pairs</source>
        <translation>Paires de signaux</translation>
    </message>
    <message>
        <source>The signals to use, such as C:L2I/L7I G:L1C/L2W. When empty, they are chosen for each satellite.</source>
        <translation>Les signaux à utiliser, par exemple C:L2I/L7I G:L1C/L2W. Si le champ est vide, ils sont choisis pour chaque satellite.</translation>
    </message>
    <message>
        <source>A point for each signal and event, with its time, its kind and the test that found it.</source>
        <translation>Un point par signal et par événement, avec son heure, son type et le test qui l&apos;a trouvé.</translation>
    </message>
    <message>
        <source>Number of slips</source>
        <translation>Nombre de sauts</translation>
    </message>
    <message>
        <source>Stations</source>
        <translation>Stations</translation>
    </message>
    <message>
        <source>RINEX files</source>
        <translation>Fichiers RINEX</translation>
    </message>
    <message>
        <source>Gzipped RINEX files</source>
        <translation>Fichiers RINEX compressés par gzip</translation>
    </message>
    <message>
        <source>All files</source>
        <translation>Tous les fichiers</translation>
    </message>
    <message>
        <source>Cleaned RINEX</source>
        <translation>RINEX nettoyé</translation>
    </message>
    <message>
        <source>A copy of the input with the slips flagged or repaired, for RTKLIB. A name ending in .gz is gzipped.</source>
        <translation>Une copie de l&apos;entrée où les sauts sont signalés ou réparés, pour RTKLIB. Un nom finissant par .gz donne un fichier compressé.</translation>
    </message>
    <message>
        <source>HTML files</source>
        <translation>Fichiers HTML</translation>
    </message>
    <message>
        <source>Report</source>
        <translation>Rapport</translation>
    </message>
    <message>
        <source>Detect by phase minus code</source>
        <translation>Détecter par la phase moins le code</translation>
    </message>
    <message>
        <source>Finds steps in the difference between a carrier phase and its pseudorange.</source>
        <translation>Trouve les marches dans la différence entre une phase et sa pseudodistance.</translation>
    </message>
    <message>
        <source>It works on a single frequency, but the noise of the code hides slips under five to seven cycles. The method is that of Yuan and others (2018).</source>
        <translation>Elle fonctionne sur une seule fréquence, mais le bruit du code masque les sauts de moins de cinq à sept cycles. La méthode est celle de Yuan et al. (2018).</translation>
    </message>
    <message>
        <source>Replaces the published threshold, which is 6.48 cycles on BeiDou B1I. Unless thresholds are fixed, it is the lowest that is used.</source>
        <translation>Remplace le seuil publié, qui est de 6,48 cycles sur BeiDou B1I. Si les seuils ne sont pas fixes, c&apos;est le plus bas qui soit utilisé.</translation>
    </message>
    <message>
        <source>Threshold on the other bands (cycles)</source>
        <translation>Seuil sur les autres bandes (cycles)</translation>
    </message>
    <message>
        <source>For every band but the first. The published value is 5.01 cycles on BeiDou B2I.</source>
        <translation>Pour toutes les bandes sauf la première. La valeur publiée est de 5,01 cycles sur BeiDou B2I.</translation>
    </message>
    <message>
        <source>Run RTKLIB before and after cleaning</source>
        <translation>Lancer RTKLIB avant et après nettoyage</translation>
    </message>
    <message>
        <source>Cleans a rover and its base, and shows how many fixed positions that gains in RTKLIB.</source>
        <translation>Nettoie un mobile et sa base, et montre combien de positions fixées RTKLIB y gagne.</translation>
    </message>
    <message>
        <source>It needs the program rnx2rtkp, of RTKLIB 2.4.3 or RTKLIB-EX.</source>
        <translation>Il faut le programme rnx2rtkp, de RTKLIB 2.4.3 ou de RTKLIB-EX.</translation>
    </message>
    <message>
        <source>Folder for RTKLIB&apos;s files</source>
        <translation>Dossier des fichiers de RTKLIB</translation>
    </message>
    <message>
        <source>Positions before cleaning</source>
        <translation>Positions avant nettoyage</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s solution from the original files, coloured by quality.</source>
        <translation>La solution de RTKLIB à partir des fichiers d&apos;origine, colorée selon la qualité.</translation>
    </message>
    <message>
        <source>Positions after cleaning</source>
        <translation>Positions après nettoyage</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s solution from the cleaned files, coloured by quality.</source>
        <translation>La solution de RTKLIB à partir des fichiers nettoyés, colorée selon la qualité.</translation>
    </message>
    <message>
        <source>The rover&apos;s slips, where it was when they happened.</source>
        <translation>Les sauts du mobile, là où il se trouvait quand ils se sont produits.</translation>
    </message>
    <message>
        <source>Cleaned rover</source>
        <translation>Mobile nettoyé</translation>
    </message>
    <message>
        <source>Cleaned base</source>
        <translation>Base nettoyée</translation>
    </message>
    <message>
        <source>Solution before cleaning (.pos)</source>
        <translation>Solution avant nettoyage (.pos)</translation>
    </message>
    <message>
        <source>Solution after cleaning (.pos)</source>
        <translation>Solution après nettoyage (.pos)</translation>
    </message>
    <message>
        <source>Configuration used</source>
        <translation>Configuration utilisée</translation>
    </message>
    <message>
        <source>Fix rate before cleaning (%)</source>
        <translation>Taux de fixation avant nettoyage (%)</translation>
    </message>
    <message>
        <source>Fix rate after cleaning (%)</source>
        <translation>Taux de fixation après nettoyage (%)</translation>
    </message>
    <message>
        <source>Ambiguity resets before cleaning</source>
        <translation>Réinitialisations d&apos;ambiguïtés avant nettoyage</translation>
    </message>
    <message>
        <source>Ambiguity resets after cleaning</source>
        <translation>Réinitialisations d&apos;ambiguïtés après nettoyage</translation>
    </message>
    <message>
        <source>Rover observations</source>
        <translation>Observations du mobile</translation>
    </message>
    <message>
        <source>Base observations</source>
        <translation>Observations de la base</translation>
    </message>
    <message>
        <source>Base position</source>
        <translation>Position de la base</translation>
    </message>
    <message>
        <source>RTKLIB configuration</source>
        <translation>Configuration de RTKLIB</translation>
    </message>
    <message>
        <source>Cleaning, and running RTKLIB twice</source>
        <translation>Nettoyage, puis deux exécutions de RTKLIB</translation>
    </message>
    <message>
        <source>If the program is not on PATH, set it under Settings &gt; Options &gt; Processing &gt; Providers &gt; SlipScan.</source>
        <translation>Si le programme n&apos;est pas dans le PATH, indiquez-le dans Préférences &gt; Options &gt; Traitement &gt; Fournisseurs de services &gt; SlipScan.</translation>
    </message>
    <message>
        <source>Create sample data</source>
        <translation>Créer des données d&apos;exemple</translation>
    </message>
    <message>
        <source>Moving rover</source>
        <translation>Mobile en mouvement</translation>
    </message>
    <message>
        <source>A survey flight. When off, the rover stands still.</source>
        <translation>Un vol de levé. Sinon, le mobile reste immobile.</translation>
    </message>
    <message>
        <source>How many slips to hide in the rover. The file flags none of them.</source>
        <translation>Le nombre de sauts à cacher dans le mobile. Le fichier n&apos;en signale aucun.</translation>
    </message>
    <message>
        <source>Duration (minutes)</source>
        <translation>Durée (minutes)</translation>
    </message>
    <message>
        <source>The length of the session.</source>
        <translation>La durée de la session.</translation>
    </message>
    <message>
        <source>Interval (seconds)</source>
        <translation>Intervalle (secondes)</translation>
    </message>
    <message>
        <source>The time between epochs.</source>
        <translation>Le temps entre deux époques.</translation>
    </message>
    <message>
        <source>Random seed</source>
        <translation>Graine aléatoire</translation>
    </message>
    <message>
        <source>The same seed and settings give the same files.</source>
        <translation>La même graine et les mêmes réglages donnent les mêmes fichiers.</translation>
    </message>
    <message>
        <source>Folder for the files</source>
        <translation>Dossier des fichiers</translation>
    </message>
    <message>
        <source>Simulated slips</source>
        <translation>Sauts simulés</translation>
    </message>
    <message>
        <source>The true slips, to compare with what a detector finds.</source>
        <translation>Les vrais sauts, à comparer avec ce que trouve un détecteur.</translation>
    </message>
    <message>
        <source>Navigation file</source>
        <translation>Fichier de navigation</translation>
    </message>
    <message>
        <source>Simulating</source>
        <translation>Simulation en cours</translation>
    </message>
    <message>
        <source>Scan a network of stations</source>
        <translation>Analyser un réseau de stations</translation>
    </message>
    <message>
        <source>Finds the cycle slips of every observation file in a folder, and ranks the stations.</source>
        <translation>Trouve les sauts de cycle de chaque fichier d&apos;observation d&apos;un dossier et classe les stations.</translation>
    </message>
    <message>
        <source>A file that cannot be read is listed with its cause, and does not stop the rest.</source>
        <translation>Un fichier illisible est listé avec sa cause et n&apos;arrête pas les autres.</translation>
    </message>
    <message>
        <source>Folder of RINEX files</source>
        <translation>Dossier de fichiers RINEX</translation>
    </message>
    <message>
        <source>Subfolders are searched too. Navigation files among the observations are matched to them by time.</source>
        <translation>Les sous-dossiers sont aussi parcourus. Les fichiers de navigation présents sont associés aux observations selon leur période.</translation>
    </message>
    <message>
        <source>Recommended detector</source>
        <translation>Détecteur recommandé</translation>
    </message>
    <message>
        <source>Ionosphere residual</source>
        <translation>Résidu ionosphérique</translation>
    </message>
    <message>
        <source>Phase minus code</source>
        <translation>Phase moins code</translation>
    </message>
    <message>
        <source>Method</source>
        <translation>Méthode</translation>
    </message>
    <message>
        <source>Only the recommended detector can repair.</source>
        <translation>Seul le détecteur recommandé sait réparer.</translation>
    </message>
    <message>
        <source>Folder that remembers finished files</source>
        <translation>Dossier qui mémorise les fichiers terminés</translation>
    </message>
    <message>
        <source>Each file&apos;s result is kept here. A rerun with the same folder skips the files that have not changed.</source>
        <translation>Le résultat de chaque fichier y est conservé. Une nouvelle exécution avec le même dossier ignore les fichiers inchangés.</translation>
    </message>
    <message>
        <source>Folder for cleaned files</source>
        <translation>Dossier des fichiers nettoyés</translation>
    </message>
    <message>
        <source>Receives a cleaned copy of each file, under its own name.</source>
        <translation>Reçoit une copie nettoyée de chaque fichier, sous son propre nom.</translation>
    </message>
    <message>
        <source>Ranking</source>
        <translation>Classement</translation>
    </message>
    <message>
        <source>One HTML page that ranks the stations and lists the files that failed.</source>
        <translation>Une page HTML qui classe les stations et liste les fichiers en échec.</translation>
    </message>
    <message>
        <source>Files scanned</source>
        <translation>Fichiers analysés</translation>
    </message>
    <message>
        <source>Files that failed</source>
        <translation>Fichiers en échec</translation>
    </message>
    <message>
        <source>there is no such folder</source>
        <translation>ce dossier n&apos;existe pas</translation>
    </message>
    <message>
        <source>its result has gone from the temporary folder</source>
        <translation>son résultat a disparu du dossier temporaire</translation>
    </message>
    <message>
        <source>No file could be scanned. The first cause: {0}</source>
        <translation>Aucun fichier n&apos;a pu être analysé. Première cause : {0}</translation>
    </message>
    <message>
        <source>Files scanned: {0}, of which taken from an earlier run: {1}. Files that failed: {2}.</source>
        <translation>Fichiers analysés : {0}, dont repris d&apos;une exécution précédente : {1}. Fichiers en échec : {2}.</translation>
    </message>
    <message>
        <source>Slips per 10,000</source>
        <translation>Sauts pour 10 000</translation>
    </message>
    <message>
        <source>Repaired</source>
        <translation>Réparations</translation>
    </message>
    <message>
        <source>Outliers</source>
        <translation>Valeurs aberrantes</translation>
    </message>
    <message>
        <source>Gaps</source>
        <translation>Lacunes</translation>
    </message>
    <message>
        <source>Receiver&apos;s own flags</source>
        <translation>Indicateurs du récepteur</translation>
    </message>
    <message>
        <source>Tested satellite-epochs</source>
        <translation>Époques-satellites testées</translation>
    </message>
    <message>
        <source>Untested satellite-epochs</source>
        <translation>Époques-satellites non testées</translation>
    </message>
    <message>
        <source>First epoch</source>
        <translation>Première époque</translation>
    </message>
    <message>
        <source>Last epoch</source>
        <translation>Dernière époque</translation>
    </message>
    <message>
        <source>Station</source>
        <translation>Station</translation>
    </message>
    <message>
        <source>Rank</source>
        <translation>Rang</translation>
    </message>
    <message>
        <source>Clock jumps</source>
        <translation>Sauts d&apos;horloge</translation>
    </message>
    <message>
        <source>Files</source>
        <translation>Fichiers</translation>
    </message>
    <message>
        <source>Receiver</source>
        <translation>Récepteur</translation>
    </message>
    <message>
        <source>Satellite</source>
        <translation>Satellite</translation>
    </message>
    <message>
        <source>System</source>
        <translation>Système</translation>
    </message>
    <message>
        <source>Fraction of the second</source>
        <translation>Fraction de seconde</translation>
    </message>
    <message>
        <source>Source</source>
        <translation>Source</translation>
    </message>
    <message>
        <source>GPS time</source>
        <translation>Temps GPS</translation>
    </message>
    <message>
        <source>Quality (1 fixed, 2 float, 5 single)</source>
        <translation>Qualité (1 fixée, 2 flottante, 5 autonome)</translation>
    </message>
    <message>
        <source>Ambiguity ratio</source>
        <translation>Ratio d&apos;ambiguïté</translation>
    </message>
    <message>
        <source>Ellipsoidal height (m)</source>
        <translation>Hauteur ellipsoïdale (m)</translation>
    </message>
    <message>
        <source>Fixed</source>
        <translation>Fixée</translation>
    </message>
    <message>
        <source>Float</source>
        <translation>Flottante</translation>
    </message>
    <message>
        <source>Single</source>
        <translation>Autonome</translation>
    </message>
    <message>
        <source>Other</source>
        <translation>Autre</translation>
    </message>
    <message>
        <source>Time</source>
        <translation>Date et heure</translation>
    </message>
    <message>
        <source>Signal</source>
        <translation>Signal</translation>
    </message>
    <message>
        <source>Kind</source>
        <translation>Type</translation>
    </message>
    <message>
        <source>Step (cycles)</source>
        <translation>Marche (cycles)</translation>
    </message>
    <message>
        <source>Test</source>
        <translation>Test</translation>
    </message>
    <message>
        <source>Statistic</source>
        <translation>Statistique</translation>
    </message>
    <message>
        <source>Threshold</source>
        <translation>Seuil</translation>
    </message>
    <message>
        <source>Action</source>
        <translation>Action</translation>
    </message>
    <message>
        <source>Elevation (deg)</source>
        <translation>Élévation (°)</translation>
    </message>
    <message>
        <source>Azimuth (deg)</source>
        <translation>Azimut (°)</translation>
    </message>
    <message>
        <source>Slip</source>
        <translation>Saut</translation>
    </message>
    <message>
        <source>Slip, repaired</source>
        <translation>Saut réparé</translation>
    </message>
    <message>
        <source>Clock jump</source>
        <translation>Saut d&apos;horloge</translation>
    </message>
    <message>
        <source>Day</source>
        <translation>Jour</translation>
    </message>
    <message>
        <source>Thresholds</source>
        <translation>Seuils</translation>
    </message>
    <message>
        <source>Methods that fired</source>
        <translation>Méthodes ayant réagi</translation>
    </message>
    <message>
        <source>Ionosphere: epochs tested</source>
        <translation>Ionosphère : époques testées</translation>
    </message>
    <message>
        <source>Ionosphere: alarms</source>
        <translation>Ionosphère : alarmes</translation>
    </message>
    <message>
        <source>Ionosphere: confirmed</source>
        <translation>Ionosphère : confirmées</translation>
    </message>
    <message>
        <source>Ionosphere: rejected</source>
        <translation>Ionosphère : rejetées</translation>
    </message>
    <message>
        <source>Phase minus code: epochs tested</source>
        <translation>Phase moins code : époques testées</translation>
    </message>
    <message>
        <source>Phase minus code: alarms</source>
        <translation>Phase moins code : alarmes</translation>
    </message>
    <message>
        <source>Phase minus code: confirmed</source>
        <translation>Phase moins code : confirmées</translation>
    </message>
    <message>
        <source>Phase minus code: rejected</source>
        <translation>Phase moins code : rejetées</translation>
    </message>
    <message>
        <source>Slips by the recommended detector</source>
        <translation>Sauts selon le détecteur recommandé</translation>
    </message>
    <message>
        <source>File</source>
        <translation>Fichier</translation>
    </message>
    <message>
        <source>Orbit</source>
        <translation>Orbite</translation>
    </message>
    <message>
        <source>Signals</source>
        <translation>Signaux</translation>
    </message>
    <message>
        <source>Mean (cycles)</source>
        <translation>Moyenne (cycles)</translation>
    </message>
    <message>
        <source>Standard deviation (cycles)</source>
        <translation>Écart type (cycles)</translation>
    </message>
    <message>
        <source>Robust standard deviation (cycles)</source>
        <translation>Écart type robuste (cycles)</translation>
    </message>
    <message>
        <source>Alarms with fixed thresholds (%)</source>
        <translation>Alarmes avec seuils fixes (%)</translation>
    </message>
    <message>
        <source>Alarms with adaptive thresholds (%)</source>
        <translation>Alarmes avec seuils adaptatifs (%)</translation>
    </message>
    <message>
        <source>Slips: under {0} per 10,000</source>
        <translation>Sauts : moins de {0} pour 10 000</translation>
    </message>
    <message>
        <source>Slips: {0} to {1} per 10,000</source>
        <translation>Sauts : {0} à {1} pour 10 000</translation>
    </message>
    <message>
        <source>Slips: {0} or more per 10,000</source>
        <translation>Sauts : {0} ou plus pour 10 000</translation>
    </message>
    <message>
        <source>cannot write: it is not an ordinary file</source>
        <translation>écriture impossible : ce n&apos;est pas un fichier ordinaire</translation>
    </message>
    <message>
        <source>two outputs have this name: give each its own file</source>
        <translation>deux sorties portent ce nom : donnez à chacune son propre fichier</translation>
    </message>
    <message>
        <source>cannot write: {0}</source>
        <translation>écriture impossible : {0}</translation>
    </message>
    <message>
        <source>SlipScan: GNSS cycle slips in RINEX files</source>
        <translation>SlipScan : sauts de cycle GNSS dans les fichiers RINEX</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s rnx2rtkp program (leave empty to search PATH)</source>
        <translation>Programme rnx2rtkp de RTKLIB (laisser vide pour chercher dans le PATH)</translation>
    </message>
    <message>
        <source>cannot write: the file is incomplete. Is the disk full?</source>
        <translation>écriture impossible : le fichier est incomplet. Le disque est-il plein ?</translation>
    </message>
    <message>
        <source>Flag slips above an elevation</source>
        <translation>Signaler les sauts au-dessus d&apos;une élévation</translation>
    </message>
    <message>
        <source>Clean, then run RTKLIB</source>
        <translation>Nettoyer, puis lancer RTKLIB</translation>
    </message>
    <message>
        <source>Lowest elevation (deg)</source>
        <translation>Élévation minimale (°)</translation>
    </message>
    <message>
        <source>Slips below this elevation are left out.</source>
        <translation>Les sauts sous cette élévation sont écartés.</translation>
    </message>
    <message>
        <source>To adapt this model, open plugin/models/{0}.model3 of the plugin&apos;s folder in the model designer.</source>
        <translation>Pour adapter ce modèle, ouvrez plugin/models/{0}.model3, dans le dossier de l&apos;extension, avec le modeleur.</translation>
    </message>
    <message>
        <source>Filter the layer, select features, delete rows or add your own. A row&apos;s action decides: flagged sets the loss-of-lock flag, repaired takes its cycles out of the phase, removed blanks the signal from its time to its end, and none does nothing.</source>
        <translation>Filtrez la couche, sélectionnez des entités, supprimez des lignes ou ajoutez les vôtres. L&apos;action de chaque ligne décide : flagged pose l&apos;indicateur de perte de verrouillage, repaired retire ses cycles de la phase, removed efface le signal de son début à sa fin et none ne fait rien.</translation>
    </message>
    <message>
        <source>The original file in which the slips were found, not a cleaned copy. It is never changed. When empty, it is the one that the layer remembers.</source>
        <translation>Le fichier d&apos;origine dans lequel les sauts ont été trouvés, et non une copie nettoyée. Il n&apos;est jamais modifié. Si le champ est vide, c&apos;est celui que la couche a mémorisé.</translation>
    </message>
    <message>
        <source>Rows removed</source>
        <translation>Lignes retirées</translation>
    </message>
    <message>
        <source>Rows: {0}, of which flagged: {1}, repaired: {2}, removed: {3}.</source>
        <translation>Lignes : {0}, dont signalées : {1}, réparées : {2}, retirées : {3}.</translation>
    </message>
    <message>
        <source>No row asks for a change, so the observations are copied unchanged.</source>
        <translation>Aucune ligne ne demande de changement : les observations sont copiées telles quelles.</translation>
    </message>
    <message>
        <source>Cancelled.</source>
        <translation>Annulé.</translation>
    </message>
    <message>
        <source>Satellite-days by the methods that fired: neither {0}, ionosphere only {1}, phase minus code only {2}, both {3}, untested {4}.</source>
        <translation>Jours-satellites selon les méthodes ayant réagi : aucune {0}, ionosphère seule {1}, phase moins code seule {2}, les deux {3}, non testés {4}.</translation>
    </message>
    <message>
        <source>{0}: alarms {2} in {1} satellite-epochs. The recommended detector confirms {3} and rejects {4}.</source>
        <translation>{0} : {2} alarmes sur {1} époques-satellites. Le détecteur recommandé en confirme {3} et en rejette {4}.</translation>
    </message>
    <message>
        <source>With fixed thresholds</source>
        <translation>Avec des seuils fixes</translation>
    </message>
    <message>
        <source>With adaptive thresholds</source>
        <translation>Avec des seuils adaptatifs</translation>
    </message>
    <message>
        <source>cannot write: the layer {0} has it open. Remove that layer, or choose another name</source>
        <translation>écriture impossible : il est ouvert par la couche {0}. Retirez cette couche ou choisissez un autre nom</translation>
    </message>
    <message>
        <source>Each flag makes RTKLIB restart an ambiguity, so repair keeps more fixed positions than flags alone. For a rover, give its base too and tick prune, then use both cleaned files in RTKLIB.</source>
        <translation>Chaque indicateur oblige RTKLIB à réinitialiser une ambiguïté : la réparation conserve donc plus de positions fixées que les seuls indicateurs. Pour un mobile, indiquez aussi sa base et cochez l&apos;élagage, puis utilisez les deux fichiers nettoyés dans RTKLIB.</translation>
    </message>
    <message>
        <source>To judge a slip, choose Plugins &gt; SlipScan &gt; Plot a slip, and click it on the map.</source>
        <translation>Pour juger un saut, choisissez Extensions &gt; SlipScan &gt; Tracer un saut, puis cliquez dessus sur la carte.</translation>
    </message>
    <message>
        <source>A nearby base for the same time. The two files are then cleaned together, which can repair more.</source>
        <translation>Une base proche, pour la même période. Les deux fichiers sont alors nettoyés ensemble, ce qui peut permettre plus de réparations.</translation>
    </message>
    <message>
        <source>Latitude, longitude and height, or X, Y and Z in metres. Needed only if the base&apos;s header is far off.</source>
        <translation>Latitude, longitude et hauteur, ou X, Y et Z en mètres. Utile seulement si l&apos;en-tête de la base est très inexact.</translation>
    </message>
    <message>
        <source>The base&apos;s cleaned copy. Use it with the cleaned rover, as each holds its own part of the repairs.</source>
        <translation>La copie nettoyée de la base. Utilisez-la avec le mobile nettoyé, car chacun contient sa part des réparations.</translation>
    </message>
    <message>
        <source>Slips of the base</source>
        <translation>Sauts de la base</translation>
    </message>
    <message>
        <source>The base&apos;s own slips. Without a base it is not made.</source>
        <translation>Les sauts propres à la base. Sans base, cette couche n&apos;est pas créée.</translation>
    </message>
    <message>
        <source>RTKLIB solutions</source>
        <translation>Solutions RTKLIB</translation>
    </message>
    <message>
        <source>Draw ground tracks instead of passes</source>
        <translation>Tracer les traces au sol au lieu des passages</translation>
    </message>
    <message>
        <source>A pass runs through its slips, from rise to set. A ground track lies beneath the satellite itself.</source>
        <translation>Un passage traverse ses sauts, du lever au coucher. Une trace au sol se trouve sous le satellite lui-même.</translation>
    </message>
    <message>
        <source>A feature for each pass or ground track, with its counts. Drawing it needs orbits.</source>
        <translation>Une entité par passage ou trace au sol, avec ses décomptes. Il faut des orbites pour la dessiner.</translation>
    </message>
    <message>
        <source>Without orbits, all slips lie at the station. A navigation file would spread them.</source>
        <translation>Sans orbites, tous les sauts sont placés à la station. Un fichier de navigation les répartirait.</translation>
    </message>
    <message>
        <source>RINEX 2, 3 or 4, plain or compressed, or a receiver&apos;s raw log. The file is never changed.</source>
        <translation>RINEX 2, 3 ou 4, compressé ou non, ou le journal brut d&apos;un récepteur. Le fichier n&apos;est jamais modifié.</translation>
    </message>
    <message>
        <source>Measuring quality</source>
        <translation>Mesure de la qualité</translation>
    </message>
    <message>
        <source>On the main bands: slips {0}, which is {1} per 10,000. Epochs present: {2}.</source>
        <translation>Sur les bandes principales : {0} sauts, soit {1} pour 10 000. Époques présentes : {2}.</translation>
    </message>
    <message>
        <source>Spans removed: {0}.</source>
        <translation>Intervalles retirés : {0}.</translation>
    </message>
    <message>
        <source>Choose a folder of navigation files</source>
        <translation>Choisir un dossier de fichiers de navigation</translation>
    </message>
    <message>
        <source>Main-band slips per 10,000</source>
        <translation>Sauts des bandes principales pour 10 000</translation>
    </message>
    <message>
        <source>Main-band slips</source>
        <translation>Sauts des bandes principales</translation>
    </message>
    <message>
        <source>Main bands not tested</source>
        <translation>Bandes principales non testées</translation>
    </message>
    <message>
        <source>Slip, flagged</source>
        <translation>Saut signalé</translation>
    </message>
    <message>
        <source>Slip, no action</source>
        <translation>Saut sans action</translation>
    </message>
    <message>
        <source>Outlier, flagged</source>
        <translation>Valeur aberrante signalée</translation>
    </message>
    <message>
        <source>Outlier, repaired</source>
        <translation>Valeur aberrante réparée</translation>
    </message>
    <message>
        <source>Outlier, no action</source>
        <translation>Valeur aberrante sans action</translation>
    </message>
    <message>
        <source>Half cycle, resolved</source>
        <translation>Demi-cycle résolu</translation>
    </message>
    <message>
        <source>Half cycle, no action</source>
        <translation>Demi-cycle sans action</translation>
    </message>
    <message>
        <source>Removed</source>
        <translation>Retiré</translation>
    </message>
    <message>
        <source>Not removed</source>
        <translation>Non retiré</translation>
    </message>
    <message>
        <source>Gap, flagged</source>
        <translation>Lacune signalée</translation>
    </message>
    <message>
        <source>Gap, repaired</source>
        <translation>Lacune réparée</translation>
    </message>
    <message>
        <source>Gap, unproven</source>
        <translation>Lacune non tranchée</translation>
    </message>
    <message>
        <source>Gap, no action</source>
        <translation>Lacune sans action</translation>
    </message>
    <message>
        <source>Receiver&apos;s flag, cleared</source>
        <translation>Indicateur du récepteur effacé</translation>
    </message>
    <message>
        <source>Receiver&apos;s flag</source>
        <translation>Indicateur du récepteur</translation>
    </message>
    <message>
        <source>Rows at this point: {0}</source>
        <translation>Lignes en ce point : {0}</translation>
    </message>
    <message>
        <source>A navigation file would spread them</source>
        <translation>Un fichier de navigation les répartirait</translation>
    </message>
    <message>
        <source>End of the span</source>
        <translation>Fin de l&apos;intervalle</translation>
    </message>
    <message>
        <source>Fraction of the last second</source>
        <translation>Fraction de la dernière seconde</translation>
    </message>
    <message>
        <source>Plot the signal around this slip</source>
        <translation>Tracer le signal autour de ce saut</translation>
    </message>
    <message>
        <source>Share of expected phases</source>
        <translation>Part des phases attendues</translation>
    </message>
    <message>
        <source>Signal strength (dB-Hz)</source>
        <translation>Puissance du signal (dB-Hz)</translation>
    </message>
    <message>
        <source>Share of epochs present</source>
        <translation>Part des époques présentes</translation>
    </message>
    <message>
        <source>Multipath, first band (m)</source>
        <translation>Multitrajet, première bande (m)</translation>
    </message>
    <message>
        <source>Multipath, second band (m)</source>
        <translation>Multitrajet, deuxième bande (m)</translation>
    </message>
    <message>
        <source>Days unlike its past</source>
        <translation>Jours inhabituels</translation>
    </message>
    <message>
        <source>Slips: {0}, on the main bands: {1}</source>
        <translation>Sauts : {0}, sur les bandes principales : {1}</translation>
    </message>
    <message>
        <source>Main band (1 or 2)</source>
        <translation>Bande principale (1 ou 2)</translation>
    </message>
    <message>
        <source>Phases observed</source>
        <translation>Phases observées</translation>
    </message>
    <message>
        <source>Phases expected</source>
        <translation>Phases attendues</translation>
    </message>
    <message>
        <source>Multipath (m)</source>
        <translation>Multitrajet (m)</translation>
    </message>
    <message>
        <source>Observations and raw logs</source>
        <translation>Observations et journaux bruts</translation>
    </message>
    <message>
        <source>Navigation and SP3 files</source>
        <translation>Fichiers de navigation et SP3</translation>
    </message>
    <message>
        <source>Observation file</source>
        <translation>Fichier d&apos;observation</translation>
    </message>
    <message>
        <source>Orbits for the time of the observations: files, archives or a folder, of which those that fit are used. They give each slip its elevation and its place on the map, and help when the receiver moves.</source>
        <translation>Les orbites pour la période des observations : des fichiers, des archives ou un dossier, dont ceux qui conviennent sont utilisés. Elles donnent à chaque saut son élévation et sa place sur la carte, et aident quand le récepteur bouge.</translation>
    </message>
    <message>
        <source>Prune: repair, and remove what only hurts a solution</source>
        <translation>Élaguer : réparer, et retirer ce qui ne fait que nuire à la solution</translation>
    </message>
    <message>
        <source>Repairs, clears needless flags, and blanks unresolved half cycles, short arcs, diffracted or stalled phases and wild codes. Each removal is a row of the slips layer.</source>
        <translation>Répare, efface les indicateurs inutiles, et retire les demi-cycles non résolus, les arcs courts, les phases diffractées ou figées et les codes aberrants. Chaque retrait est une ligne de la couche des sauts.</translation>
    </message>
    <message>
        <source>Leave out</source>
        <translation>Exclure</translation>
    </message>
    <message>
        <source>Satellites, signals or spans of time to remove, with commas between them: G05, E:L5, 10:15-10:20</source>
        <translation>Les satellites, signaux ou intervalles de temps à retirer, séparés par des virgules : G05, E:L5, 10:15-10:20</translation>
    </message>
    <message>
        <source>Date of an RTCM log</source>
        <translation>Date d&apos;un journal RTCM</translation>
    </message>
    <message>
        <source>As YYYY-MM-DD. An RTCM log holds no date: when empty, it comes from the other inputs or the file&apos;s date.</source>
        <translation>Au format AAAA-MM-JJ. Un journal RTCM ne contient pas de date : si le champ est vide, elle vient des autres entrées ou de la date du fichier.</translation>
    </message>
    <message>
        <source>A point for each station, with its counts and its quality, coloured by its slips on the main bands.</source>
        <translation>Un point par station, avec ses décomptes et sa qualité, coloré selon ses sauts sur les bandes principales.</translation>
    </message>
    <message>
        <source>Quality by signal</source>
        <translation>Qualité par signal</translation>
    </message>
    <message>
        <source>A row for each station, system and signal: slips, phases against those expected, strength and multipath.</source>
        <translation>Une ligne par station, système et signal : sauts, phases observées et attendues, puissance et multitrajet.</translation>
    </message>
    <message>
        <source>A CSV file of the stations and their quality, the highest slip rate on the main bands first.</source>
        <translation>Un fichier CSV des stations et de leur qualité, en commençant par le plus fort taux de sauts sur les bandes principales.</translation>
    </message>
    <message>
        <source>Days</source>
        <translation>Jours</translation>
    </message>
    <message>
        <source>A CSV file with a row for each station and day, which marks a day unlike that station&apos;s past.</source>
        <translation>Un fichier CSV avec une ligne par station et par jour, qui marque les jours s&apos;écartant du passé de la station.</translation>
    </message>
    <message>
        <source>Folder for each file&apos;s report</source>
        <translation>Dossier des rapports par fichier</translation>
    </message>
    <message>
        <source>Receives a report on each file. The network&apos;s report links to them.</source>
        <translation>Reçoit un rapport par fichier. Le rapport du réseau y renvoie.</translation>
    </message>
    <message>
        <source>Scanning {0}</source>
        <translation>Analyse de {0}</translation>
    </message>
    <message>
        <source>Files without orbits: {0}. Their slips lie at their stations; navigation files would spread them.</source>
        <translation>Fichiers sans orbites : {0}. Leurs sauts sont placés à leurs stations ; des fichiers de navigation les répartiraient.</translation>
    </message>
    <message>
        <source>{0} main-band slips per 10,000</source>
        <translation>{0} sauts pour 10 000 sur les bandes principales</translation>
    </message>
    <message>
        <source>Days unlike their station&apos;s past: {0}</source>
        <translation>Jours s&apos;écartant du passé de leur station : {0}</translation>
    </message>
    <message>
        <source>{0} stations</source>
        <translation>Réseau de {0} stations</translation>
    </message>
    <message>
        <source>Plot a slip</source>
        <translation>Tracer un saut</translation>
    </message>
    <message>
        <source>Click a slip on the map to see its signal</source>
        <translation>Cliquez sur un saut de la carte pour voir son signal</translation>
    </message>
    <message>
        <source>Manual</source>
        <translation>Manuel</translation>
    </message>
    <message>
        <source>No slip lies there. Click a point of a slips layer that SlipScan made.</source>
        <translation>Aucun saut à cet endroit. Cliquez sur un point d&apos;une couche de sauts créée par SlipScan.</translation>
    </message>
    <message>
        <source>No file of this layer holds the row&apos;s station and time.</source>
        <translation>Aucun fichier de cette couche ne correspond à la station et à l&apos;heure de la ligne.</translation>
    </message>
    <message>
        <source>the file of these slips has been moved or deleted</source>
        <translation>le fichier de ces sauts a été déplacé ou supprimé</translation>
    </message>
    <message>
        <source>SlipScan needs Python {0} or later, and this QGIS has Python {1}. Install a newer QGIS.</source>
        <translation>SlipScan demande Python {0} ou plus récent, et ce QGIS a Python {1}. Installez un QGIS plus récent.</translation>
    </message>
    <message>
        <source>The rows that lie where you clicked</source>
        <translation>Les lignes situées là où vous avez cliqué</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s convbin program, for raw logs (leave empty to look beside rnx2rtkp and on PATH)</source>
        <translation>Programme convbin de RTKLIB, pour les journaux bruts (laisser vide pour le chercher près de rnx2rtkp et dans le PATH)</translation>
    </message>
    <message>
        <source>Writes the slips at or above an elevation into a RINEX file, and maps what it wrote.</source>
        <translation>Écrit dans un fichier RINEX les sauts situés à une élévation donnée ou au-dessus, et cartographie ce qui a été écrit.</translation>
    </message>
    <message>
        <source>Repairs and maps the rover&apos;s cycle slips, then runs RTKLIB before and after cleaning.</source>
        <translation>Répare et cartographie les sauts de cycle du mobile, puis lance RTKLIB avant et après nettoyage.</translation>
    </message>
    <message>
        <source>The rows that were written into the RINEX file.</source>
        <translation>Les lignes écrites dans le fichier RINEX.</translation>
    </message>
    <message>
        <source>The RINEX file or raw log of the receiver whose positions you want.</source>
        <translation>Le fichier RINEX ou le journal brut du récepteur dont vous voulez les positions.</translation>
    </message>
    <message>
        <source>The RINEX file or raw log of one nearby base, for the same time.</source>
        <translation>Le fichier RINEX ou le journal brut d&apos;une base proche, pour la même période.</translation>
    </message>
    <message>
        <source>Base position: latitude, longitude, ellipsoidal height, or X, Y, Z</source>
        <translation>Position de la base : latitude, longitude, hauteur ellipsoïdale, ou X, Y, Z</translation>
    </message>
    <message>
        <source>Such as 30.52 114.49 30.0 or 30 31 12 N 114 29 24 E 30.0. When empty, it comes from the configuration or the base&apos;s header, and any error there moves every position.</source>
        <translation>Par exemple 30.52 114.49 30.0 ou 30 31 12 N 114 29 24 E 30.0. Si le champ est vide, elle vient de la configuration ou de l&apos;en-tête de la base, dont toute erreur déplace chaque position.</translation>
    </message>
    <message>
        <source>Base point from the map</source>
        <translation>Point de la base pris sur la carte</translation>
    </message>
    <message>
        <source>In place of a typed base position. Snap to a surveyed point: a click alone can be metres off.</source>
        <translation>À la place d&apos;une position saisie. Accrochez-vous à un point levé : un simple clic peut être faux de plusieurs mètres.</translation>
    </message>
    <message>
        <source>Ellipsoidal height of that point (m)</source>
        <translation>Hauteur ellipsoïdale de ce point (m)</translation>
    </message>
    <message>
        <source>Needed with a base point from the map, which has no height. Not the height above sea level.</source>
        <translation>Nécessaire avec un point pris sur la carte, qui n&apos;a pas de hauteur. Ce n&apos;est pas l&apos;altitude au-dessus de la mer.</translation>
    </message>
    <message>
        <source>--base-point-height needs --base-point</source>
        <translation>--base-point-height exige --base-point</translation>
    </message>
    <message>
        <source>Give either --base-position or --base-point</source>
        <translation>Indiquez soit --base-position, soit --base-point</translation>
    </message>
    <message>
        <source>--base-point needs --base-point-height</source>
        <translation>--base-point exige --base-point-height</translation>
    </message>
    <message>
        <source>The base point has no reference system: choose one</source>
        <translation>Le point de la base n&apos;a pas de système de référence : choisissez-en un</translation>
    </message>
    <message>
        <source>{0} has heights above a geoid. Choose its horizontal system, and give the ellipsoidal height</source>
        <translation>{0} a des altitudes au-dessus d&apos;un géoïde. Choisissez son système horizontal et indiquez la hauteur ellipsoïdale</translation>
    </message>
    <message>
        <source>QGIS cannot transform the base position from {0}: check the order of its numbers</source>
        <translation>QGIS ne peut pas transformer la position de la base depuis {0} : vérifiez l&apos;ordre de ses nombres</translation>
    </message>
    <message>
        <source>Slips without an orbit lie at the station. Their satellites: {0}</source>
        <translation>Les sauts sans orbite sont placés à la station. Leurs satellites : {0}</translation>
    </message>
    <message>
        <source>such as {0}</source>
        <translation>par exemple {0}</translation>
    </message>
    <message>
        <source>Agreement of the phases (1 fits, 0 chance)</source>
        <translation>Accord des phases (1 concordant, 0 hasard)</translation>
    </message>
    <message>
        <source>Mark</source>
        <translation>Top</translation>
    </message>
    <message>
        <source>Photo</source>
        <translation>Image</translation>
    </message>
    <message>
        <source>Fixed (1 yes, 0 no)</source>
        <translation>Fixé (1 oui, 0 non)</translation>
    </message>
    <message>
        <source>Parts of the occupation</source>
        <translation>Parties de l&apos;occupation</translation>
    </message>
    <message>
        <source>Duration (s)</source>
        <translation>Durée (s)</translation>
    </message>
    <message>
        <source>Why it is not fixed</source>
        <translation>Pourquoi il n&apos;est pas fixé</translation>
    </message>
    <message>
        <source>Not fixed</source>
        <translation>Non fixé</translation>
    </message>
    <message>
        <source>Fixed, confirmed</source>
        <translation>Fixée, confirmée</translation>
    </message>
    <message>
        <source>Fixed, doubtful</source>
        <translation>Fixée, douteuse</translation>
    </message>
    <message>
        <source>Fixed, not checked</source>
        <translation>Fixée, non vérifiée</translation>
    </message>
    <message>
        <source>Status</source>
        <translation>État</translation>
    </message>
    <message>
        <source>Latitude (deg)</source>
        <translation>Latitude (°)</translation>
    </message>
    <message>
        <source>Longitude (deg)</source>
        <translation>Longitude (°)</translation>
    </message>
    <message>
        <source>Sigma east (m)</source>
        <translation>Écart type est (m)</translation>
    </message>
    <message>
        <source>Sigma north (m)</source>
        <translation>Écart type nord (m)</translation>
    </message>
    <message>
        <source>Sigma up (m)</source>
        <translation>Écart type vertical (m)</translation>
    </message>
    <message>
        <source>Outlier, removed</source>
        <translation>Valeur aberrante retirée</translation>
    </message>
    <message>
        <source>Half cycle, removed</source>
        <translation>Demi-cycle retiré</translation>
    </message>
    <message>
        <source>Base {0}</source>
        <translation>Station de base {0}</translation>
    </message>
    <message>
        <source>It also gives a drone&apos;s camera positions, or in static mode the coordinates of one point.</source>
        <translation>Il donne aussi les positions de prise de vue d&apos;un drone ou, en mode statique, les coordonnées d&apos;un point.</translation>
    </message>
    <message>
        <source>On the map, rings are the positions before cleaning and dots those after. Green fixes are confirmed by the original phases. Purple stars are fixes that do not fit them: do not use those.</source>
        <translation>Sur la carte, les anneaux sont les positions avant nettoyage et les points celles d&apos;après. Les positions fixées vertes sont confirmées par les phases d&apos;origine. Les étoiles violettes ne concordent pas avec elles : ne les utilisez pas.</translation>
    </message>
    <message>
        <source>Keeps best.pos and both solutions, events.csv, the configuration, the cleaned files and the report.</source>
        <translation>Conserve best.pos et les deux solutions, events.csv, la configuration, les fichiers nettoyés et le rapport.</translation>
    </message>
    <message>
        <source>Camera positions</source>
        <translation>Positions de prise de vue</translation>
    </message>
    <message>
        <source>A point for each camera mark, from the better solution. It opens only if there are marks.</source>
        <translation>Un point par top de prise de vue, d&apos;après la meilleure solution. La couche ne s&apos;ouvre que s&apos;il y a des tops.</translation>
    </message>
    <message>
        <source>Static point</source>
        <translation>Point statique</translation>
    </message>
    <message>
        <source>The one coordinate of a static run, with its precision. It opens only in static mode.</source>
        <translation>Les coordonnées uniques d&apos;un calcul statique, avec leur précision. La couche ne s&apos;ouvre qu&apos;en mode statique.</translation>
    </message>
    <message>
        <source>The better solution (.pos)</source>
        <translation>La meilleure solution (.pos)</translation>
    </message>
    <message>
        <source>Camera positions (CSV)</source>
        <translation>Positions de prise de vue (CSV)</translation>
    </message>
    <message>
        <source>Confirmed fixes before cleaning (%)</source>
        <translation>Positions fixées confirmées avant nettoyage (%)</translation>
    </message>
    <message>
        <source>Confirmed fixes after cleaning (%)</source>
        <translation>Positions fixées confirmées après nettoyage (%)</translation>
    </message>
    <message>
        <source>Doubtful fixes before cleaning (%)</source>
        <translation>Positions fixées douteuses avant nettoyage (%)</translation>
    </message>
    <message>
        <source>Doubtful fixes after cleaning (%)</source>
        <translation>Positions fixées douteuses après nettoyage (%)</translation>
    </message>
    <message>
        <source>RINEX files or raw logs of the receiver whose positions you want. Several files are joined.</source>
        <translation>Fichiers RINEX ou journaux bruts du récepteur dont vous voulez les positions. Plusieurs fichiers sont réunis.</translation>
    </message>
    <message>
        <source>RINEX files or raw logs of one nearby base, for the same time. Hourly files are joined.</source>
        <translation>Fichiers RINEX ou journaux bruts d&apos;une base proche, pour la même période. Les fichiers horaires sont réunis.</translation>
    </message>
    <message>
        <source>Orbits for the time of the observations. A raw log may bring its own.</source>
        <translation>Les orbites pour la période des observations. Un journal brut peut apporter les siennes.</translation>
    </message>
    <message>
        <source>Base antenna above its marker (m)</source>
        <translation>Antenne de la base au-dessus de son repère (m)</translation>
    </message>
    <message>
        <source>Says that the base position is the marker&apos;s. When not set, a position that you give is the antenna&apos;s.</source>
        <translation>Indique que la position de la base est celle du repère. Sinon, la position que vous donnez est celle de l&apos;antenne.</translation>
    </message>
    <message>
        <source>Rover antenna above its marker (m)</source>
        <translation>Antenne du mobile au-dessus de son repère (m)</translation>
    </message>
    <message>
        <source>The length of the pole. The results are then the marker&apos;s. Leave it unset for a drone.</source>
        <translation>La longueur de la canne. Les résultats sont alors ceux du repère. Laissez vide pour un drone.</translation>
    </message>
    <message>
        <source>Mode</source>
        <translation>Mode de calcul</translation>
    </message>
    <message>
        <source>Kinematic</source>
        <translation>Cinématique</translation>
    </message>
    <message>
        <source>Static</source>
        <translation>Statique</translation>
    </message>
    <message>
        <source>Static gives one point. When not chosen, the configuration decides, or else it is kinematic.</source>
        <translation>Le mode statique donne un seul point. Sans choix, la configuration décide, ou à défaut le mode est cinématique.</translation>
    </message>
    <message>
        <source>DJI camera marks</source>
        <translation>Tops de prise de vue DJI</translation>
    </message>
    <message>
        <source>Camera marks (DJI .MRK)</source>
        <translation>Tops de prise de vue (DJI .MRK)</translation>
    </message>
    <message>
        <source>The times and lever arms of the photos. When empty, the rover&apos;s own time marks are used, if any.</source>
        <translation>Les instants et les bras de levier des photos. Si le champ est vide, les tops du mobile sont utilisés, s&apos;il en a.</translation>
    </message>
    <message>
        <source>Folder of photos</source>
        <translation>Dossier des photos</translation>
    </message>
    <message>
        <source>Adds the photos&apos; names to the marks, in order. There must be as many photos as marks.</source>
        <translation>Ajoute aux tops les noms des photos, dans l&apos;ordre. Il faut autant de photos que de tops.</translation>
    </message>
    <message>
        <source>Camera delay (s)</source>
        <translation>Retard de l&apos;appareil photo (s)</translation>
    </message>
    <message>
        <source>How long after its mark a photo is exposed.</source>
        <translation>Le temps entre un top et l&apos;exposition de sa photo.</translation>
    </message>
    <message>
        <source>Forward</source>
        <translation>Avant</translation>
    </message>
    <message>
        <source>Backward</source>
        <translation>Arrière</translation>
    </message>
    <message>
        <source>Combined</source>
        <translation>Combiné</translation>
    </message>
    <message>
        <source>Direction</source>
        <translation>Sens du calcul</translation>
    </message>
    <message>
        <source>Combined solves both ways in time, which fills in the start and the end of each outage.</source>
        <translation>Le sens combiné calcule dans les deux sens du temps, ce qui comble le début et la fin de chaque interruption.</translation>
    </message>
    <message>
        <source>Elevation mask (deg)</source>
        <translation>Masque d&apos;élévation (°)</translation>
    </message>
    <message>
        <source>RTKLIB leaves out lower satellites. Try 20 to 30 near trees or buildings.</source>
        <translation>RTKLIB écarte les satellites plus bas. Essayez 20 à 30 près des arbres ou des bâtiments.</translation>
    </message>
    <message>
        <source>Signal strength mask (dB-Hz)</source>
        <translation>Masque de puissance du signal (dB-Hz)</translation>
    </message>
    <message>
        <source>RTKLIB leaves out weaker signals. Try 35 under trees; 0 switches it off.</source>
        <translation>RTKLIB écarte les signaux plus faibles. Essayez 35 sous les arbres ; 0 le désactive.</translation>
    </message>
    <message>
        <source>Your own .conf file, in place of the default settings. The fields above override it.</source>
        <translation>Votre propre fichier .conf, à la place des réglages par défaut. Les champs ci-dessus l&apos;emportent sur lui.</translation>
    </message>
    <message>
        <source>Before cleaning: {0}</source>
        <translation>Avant nettoyage : {0}</translation>
    </message>
    <message>
        <source>After cleaning: {0}</source>
        <translation>Après nettoyage : {0}</translation>
    </message>
    <message>
        <source>Use the better solution: {0}</source>
        <translation>Utilisez la meilleure solution : {0}</translation>
    </message>
    <message>
        <source>Base: {0}.</source>
        <translation>Base : {0}.</translation>
    </message>
    <message>
        <source>Baseline: {0} m.</source>
        <translation>Ligne de base : {0} m.</translation>
    </message>
    <message>
        <source>Antenna heights applied: base {0} m, rover {1} m.</source>
        <translation>Hauteurs d&apos;antenne appliquées : base {0} m, mobile {1} m.</translation>
    </message>
    <message>
        <source>that of the base position</source>
        <translation>celui de la position de la base</translation>
    </message>
    <message>
        <source>Heights are ellipsoidal, with no geoid applied. Datum: {0}.</source>
        <translation>Les hauteurs sont ellipsoïdales, sans géoïde. Système géodésique : {0}.</translation>
    </message>
    <message>
        <source>That is the position you gave.</source>
        <translation>C&apos;est la position que vous avez donnée.</translation>
    </message>
    <message>
        <source>That comes from the configuration.</source>
        <translation>Elle vient de la configuration.</translation>
    </message>
    <message>
        <source>That comes from its header, often metres off: the survey is only as good as that position.</source>
        <translation>Elle vient de son en-tête, souvent faux de plusieurs mètres : le levé ne vaut pas mieux que cette position.</translation>
    </message>
    <message>
        <source>{0} % of the epochs are fixed.</source>
        <translation>{0} % des époques sont fixées.</translation>
    </message>
    <message>
        <source>{0} % of the epochs have a confirmed fix, and {1} % a doubtful one.</source>
        <translation>{0} % des époques ont une position fixée confirmée, et {1} % une position fixée douteuse.</translation>
    </message>
    <message>
        <source>latitude {0}, longitude {1}, height {2} m</source>
        <translation>latitude {0}, longitude {1}, hauteur {2} m</translation>
    </message>
    <message>
        <source>The point is not fixed, and can be off by decimetres or more: {0}.</source>
        <translation>Le point n&apos;est pas fixé, et peut être faux de quelques décimètres ou plus : {0}.</translation>
    </message>
    <message>
        <source>The point is fixed: {0}. Sigma east {1} m, north {2} m, up {3} m.</source>
        <translation>Le point est fixé : {0}. Écart type est {1} m, nord {2} m, vertical {3} m.</translation>
    </message>
    <message>
        <source>Camera marks: {0}. With a position: {1}, confirmed fix: {2}, doubtful fix: {3}.</source>
        <translation>Tops de prise de vue : {0}. Avec une position : {1}, fixée et confirmée : {2}, fixée et douteuse : {3}.</translation>
    </message>
    <message>
        <source>Simulates a rover with known cycle slips, a base, a navigation file and camera marks.</source>
        <translation>Simule un mobile aux sauts de cycle connus, une base, un fichier de navigation et des tops de prise de vue.</translation>
    </message>
    <message>
        <source>Choose a folder that you can find again. Then give simulated-rover.obs and simulated.nav to Detect cycle slips, or all the files to Run RTKLIB before and after cleaning.</source>
        <translation>Choisissez un dossier que vous saurez retrouver. Donnez ensuite simulated-rover.obs et simulated.nav à « Détecter les sauts de cycle », ou tous les fichiers à « Lancer RTKLIB avant et après nettoyage ».</translation>
    </message>
    <message>
        <source>Add the troubles of field data</source>
        <translation>Ajouter les défauts des données de terrain</translation>
    </message>
    <message>
        <source>Lost epochs, flagged outages, half cycles and diffraction, as a real rover has them.</source>
        <translation>Époques perdues, interruptions signalées, demi-cycles et diffraction, comme sur un vrai mobile.</translation>
    </message>
    <message>
        <source>Receives the rover, the base, the navigation file and, for a flight, the camera marks.</source>
        <translation>Reçoit le mobile, la base, le fichier de navigation et, pour un vol, les tops de prise de vue.</translation>
    </message>
    <message>
        <source>Reference system, for a base given as easting, northing, height</source>
        <translation>Système de référence, pour une base donnée en est, nord, hauteur</translation>
    </message>
    <message>
        <source>For a base position in map coordinates, such as UTM. The height is ellipsoidal, in metres.</source>
        <translation>Pour une position de base en coordonnées projetées, comme l&apos;UTM. La hauteur est ellipsoïdale, en mètres.</translation>
    </message>
    <message>
        <source>QGIS does not know the reference system {0}</source>
        <translation>QGIS ne connaît pas le système de référence {0}</translation>
    </message>
    <message>
        <source>Cleaning made things worse, so best.pos is the run on the original files.</source>
        <translation>Le nettoyage a dégradé le résultat : best.pos est donc le calcul sur les fichiers d&apos;origine.</translation>
    </message>
    <message>
        <source>Its doubtful fixes do not fit the original phases: treat them as float.</source>
        <translation>Ses positions fixées douteuses ne concordent pas avec les phases d&apos;origine : traitez-les comme flottantes.</translation>
    </message>
    <message>
        <source>{0}: {1}</source>
        <translation>{0} : {1}</translation>
    </message>
</context>
</TS>
