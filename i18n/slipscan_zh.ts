<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- Model-translated. No native speaker has checked it. -->
<TS version="2.1" language="zh_CN" sourcelanguage="en">
<context>
    <name>@default</name>
    <message>
        <source>Write reviewed slips into RINEX</source>
        <translation>将审核后的周跳写入 RINEX</translation>
    </message>
    <message>
        <source>Writes a slips table, or a part of it, into a copy of its observation file.</source>
        <translation>将周跳表或其中一部分写入对应观测文件的副本。</translation>
    </message>
    <message>
        <source>Nothing is written if a row matches no observation, or the table is from another station or day.</source>
        <translation>若某一行与任何观测值都不匹配，或该表来自其他测站或日期，则不写入任何内容。</translation>
    </message>
    <message>
        <source>Slips</source>
        <translation>周跳</translation>
    </message>
    <message>
        <source>A slips layer, with its filter and unsaved edits, or a CSV file from a spreadsheet.</source>
        <translation>周跳图层（含其过滤条件和未保存的编辑），或来自电子表格的 CSV 文件。</translation>
    </message>
    <message>
        <source>Rows flagged</source>
        <translation>已标记的行数</translation>
    </message>
    <message>
        <source>Rows repaired</source>
        <translation>已修复的行数</translation>
    </message>
    <message>
        <source>Reading the observations</source>
        <translation>正在读取观测值</translation>
    </message>
    <message>
        <source>Writing the cleaned file</source>
        <translation>正在写入清理后的文件</translation>
    </message>
    <message>
        <source>Find and clean</source>
        <translation>探测与清理</translation>
    </message>
    <message>
        <source>Published methods</source>
        <translation>文献方法</translation>
    </message>
    <message>
        <source>Models</source>
        <translation>模型</translation>
    </message>
    <message>
        <source>gnss,gps,beidou,rinex,cycle slip,carrier phase,rtklib,ppk</source>
        <translation>gnss,gps,北斗,rinex,周跳,载波相位,rtklib,ppk</translation>
    </message>
    <message>
        <source>Compare the published methods</source>
        <translation>比较文献方法</translation>
    </message>
    <message>
        <source>Repeats the study of Yuan and others (2018) on your own files.</source>
        <translation>用您自己的文件重复 Yuan 等（2018）的研究。</translation>
    </message>
    <message>
        <source>It runs the ionosphere residual and phase minus code, with fixed and with adaptive thresholds, and has the recommended detector confirm or reject each alarm.</source>
        <translation>分别以固定阈值和自适应阈值运行电离层残差法与相位减伪距法，并由推荐探测器确认或否定每次报警。</translation>
    </message>
    <message>
        <source>RINEX observation files</source>
        <translation>RINEX 观测文件（可多选）</translation>
    </message>
    <message>
        <source>One or more files, such as two days of one station.</source>
        <translation>一个或多个文件，例如同一测站两天的数据。</translation>
    </message>
    <message>
        <source>Classes of satellites</source>
        <translation>卫星分类</translation>
    </message>
    <message>
        <source>A row for each satellite, day and kind of thresholds: whether neither method fired, one or both.</source>
        <translation>每颗卫星、每天、每类阈值一行：两种方法均未报警、仅一种报警或均报警。</translation>
    </message>
    <message>
        <source>Statistics of signals</source>
        <translation>信号统计</translation>
    </message>
    <message>
        <source>The mean, the spread and the alarm rate of each statistic, by system, kind of orbit and signal.</source>
        <translation>按系统、轨道类型和信号给出各检验量的均值、离散度和报警率。</translation>
    </message>
    <message>
        <source>Alarms</source>
        <translation>报警</translation>
    </message>
    <message>
        <source>A CSV file of every alarm, with the recommended detector&apos;s verdict.</source>
        <translation>列出每次报警及推荐探测器判定结果的 CSV 文件。</translation>
    </message>
    <message>
        <source>One HTML page with the paper&apos;s plots and tables.</source>
        <translation>包含论文中各类图表的单个 HTML 页面。</translation>
    </message>
    <message>
        <source>Running the methods</source>
        <translation>正在运行各方法</translation>
    </message>
    <message>
        <source>Writing the report</source>
        <translation>正在生成报告</translation>
    </message>
    <message>
        <source>Detect cycle slips</source>
        <translation>探测周跳</translation>
    </message>
    <message>
        <source>The recommended detector: finds, maps, flags and repairs cycle slips.</source>
        <translation>推荐的探测器：探测、绘制、标记并修复周跳。</translation>
    </message>
    <message>
        <source>It weighs all the signals of a satellite together, and works out from the data whether the receiver moves. There is nothing to tune.</source>
        <translation>它综合衡量一颗卫星的所有信号，并根据数据判断接收机是否运动，无需调整参数。</translation>
    </message>
    <message>
        <source>Route from an RTKLIB solution (.pos)</source>
        <translation>来自 RTKLIB 解算结果的轨迹（.pos）</translation>
    </message>
    <message>
        <source>Where a moving receiver went. Without it, the route is computed from the codes and the orbits.</source>
        <translation>运动接收机经过的位置。若未提供，则由伪距和轨道计算轨迹。</translation>
    </message>
    <message>
        <source>Automatic</source>
        <translation>自动</translation>
    </message>
    <message>
        <source>At their ionospheric pierce points</source>
        <translation>位于电离层穿刺点</translation>
    </message>
    <message>
        <source>At the receiver</source>
        <translation>位于接收机处</translation>
    </message>
    <message>
        <source>Place the slips</source>
        <translation>周跳的绘制位置</translation>
    </message>
    <message>
        <source>Automatic puts a moving receiver&apos;s slips on its route, and a static one&apos;s where the signal crossed the ionosphere. Without orbits they lie at the station.</source>
        <translation>“自动”将运动接收机的周跳放在其轨迹上，将静态接收机的周跳放在信号穿过电离层之处。没有轨道时，周跳位于测站。</translation>
    </message>
    <message>
        <source>Satellites</source>
        <translation>卫星</translation>
    </message>
    <message>
        <source>Route</source>
        <translation>轨迹</translation>
    </message>
    <message>
        <source>The way that a moving receiver went. For a static one it is empty, and is not opened.</source>
        <translation>运动接收机经过的路线。静态接收机的该图层为空，且不会打开。</translation>
    </message>
    <message>
        <source>One HTML page with a verdict, what to do next, plots and tables.</source>
        <translation>包含结论、后续建议和图表的单个 HTML 页面。</translation>
    </message>
    <message>
        <source>Number of repairs</source>
        <translation>修复数量</translation>
    </message>
    <message>
        <source>Finding slips</source>
        <translation>正在探测周跳</translation>
    </message>
    <message>
        <source>The file has no position, so the layers are tables. Add a navigation file to map them.</source>
        <translation>文件中没有位置，因此各图层仅为表格。添加导航文件即可在地图上显示。</translation>
    </message>
    <message>
        <source>{station}: slips {slips}, outliers {outliers}, gaps {gaps}, repairs {repaired}, receiver&apos;s own flags {flags}, clock jumps {jumps}. Satellite-epochs tested: {tested} of {observed}.</source>
        <translation>{station}：周跳 {slips}，粗差 {outliers}，中断 {gaps}，修复 {repaired}，接收机自带标记 {flags}，钟跳 {jumps}。已检验的卫星历元：{tested}，共 {observed}。</translation>
    </message>
    <message>
        <source>Detect by ionosphere residual</source>
        <translation>用电离层残差法探测</translation>
    </message>
    <message>
        <source>Finds steps in the geometry-free combination of two carrier phases.</source>
        <translation>在两个载波相位的无几何组合中查找跳变。</translation>
    </message>
    <message>
        <source>It sees slips of one cycle, but needs two frequencies, and is blind to pairs of slips near their ratio, such as (9, 7). The method is that of Yuan and others (2018).</source>
        <translation>可发现一周的周跳，但需要双频数据，且无法发现接近频率比的周跳组合，如 (9, 7)。方法出自 Yuan 等（2018）。</translation>
    </message>
    <message>
        <source>To clean a file for RTKLIB, prefer Detect cycle slips.</source>
        <translation>若要为 RTKLIB 清理文件，建议使用“探测周跳”。</translation>
    </message>
    <message>
        <source>Threshold (cycles)</source>
        <translation>阈值（周）</translation>
    </message>
    <message>
        <source>Replaces the published 0.07 cycle. Unless thresholds are fixed, it is the lowest that is used.</source>
        <translation>替代文献中的 0.07 周。未使用固定阈值时，它是阈值的下限。</translation>
    </message>
    <message>
        <source>The report is left out: {0}</source>
        <translation>未生成报告：{0}</translation>
    </message>
    <message>
        <source>Nothing was given for: {0}</source>
        <translation>未提供：{0}</translation>
    </message>
    <message>
        <source>CSV files</source>
        <translation>CSV 文件</translation>
    </message>
    <message>
        <source>Navigation or SP3 files</source>
        <translation>导航文件或 SP3 文件</translation>
    </message>
    <message>
        <source>Satellite systems</source>
        <translation>卫星系统</translation>
    </message>
    <message>
        <source>Test only these systems. With none chosen, all are tested.</source>
        <translation>仅检验这些系统。不选则检验全部系统。</translation>
    </message>
    <message>
        <source>Repair slips whose size is certain</source>
        <translation>修复大小确定的周跳</translation>
    </message>
    <message>
        <source>Takes the whole cycles of a slip out of the phase, so that RTKLIB need not restart the ambiguity. A slip whose size is in doubt is still flagged.</source>
        <translation>从相位中扣除周跳的整周数，使 RTKLIB 无需重置模糊度。大小存疑的周跳仍只做标记。</translation>
    </message>
    <message>
        <source>Clear the receiver&apos;s needless flags</source>
        <translation>清除接收机不必要的标记</translation>
    </message>
    <message>
        <source>With repair: removes the receiver&apos;s own loss-of-lock flags where the phase is proven whole or repaired.</source>
        <translation>与修复一同使用：在已证实相位连续或已修复之处，清除接收机自带的失锁标记。</translation>
    </message>
    <message>
        <source>Sensitivity</source>
        <translation>灵敏度</translation>
    </message>
    <message>
        <source>Above 1 finds more slips and raises more false flags. Below 1 does the opposite.</source>
        <translation>大于 1 时发现更多周跳，误标也更多；小于 1 时相反。</translation>
    </message>
    <message>
        <source>Fixed thresholds, exactly as published</source>
        <translation>固定阈值，与文献完全一致</translation>
    </message>
    <message>
        <source>For study only: on real data the published thresholds raise so many false alarms that RTKLIB loses its fix. When off, the threshold follows the local noise.</source>
        <translation>仅供研究：在实测数据上，文献阈值的误报多到会使 RTKLIB 失去固定解。关闭时，阈值随局部噪声变化。</translation>
    </message>
    <message>
        <source>Signal pairs</source>
        <translation>信号对</translation>
    </message>
    <message>
        <source>The signals to use, such as C:L2I/L7I G:L1C/L2W. When empty, they are chosen for each satellite.</source>
        <translation>要使用的信号，例如 C:L2I/L7I G:L1C/L2W。留空则为每颗卫星自动选择。</translation>
    </message>
    <message>
        <source>A point for each signal and event, with its time, its kind and the test that found it.</source>
        <translation>每个信号的每个事件一个点，含时间、类型及发现它的检验。</translation>
    </message>
    <message>
        <source>Number of slips</source>
        <translation>周跳数量</translation>
    </message>
    <message>
        <source>Stations</source>
        <translation>测站</translation>
    </message>
    <message>
        <source>RINEX files</source>
        <translation>RINEX 文件</translation>
    </message>
    <message>
        <source>Gzipped RINEX files</source>
        <translation>gzip 压缩的 RINEX 文件</translation>
    </message>
    <message>
        <source>All files</source>
        <translation>所有文件</translation>
    </message>
    <message>
        <source>Cleaned RINEX</source>
        <translation>清理后的 RINEX</translation>
    </message>
    <message>
        <source>A copy of the input with the slips flagged or repaired, for RTKLIB. A name ending in .gz is gzipped.</source>
        <translation>已标记或修复周跳的输入文件副本，供 RTKLIB 使用。文件名以 .gz 结尾时用 gzip 压缩。</translation>
    </message>
    <message>
        <source>HTML files</source>
        <translation>HTML 文件</translation>
    </message>
    <message>
        <source>Report</source>
        <translation>报告</translation>
    </message>
    <message>
        <source>Detect by phase minus code</source>
        <translation>用相位减伪距法探测</translation>
    </message>
    <message>
        <source>Finds steps in the difference between a carrier phase and its pseudorange.</source>
        <translation>在载波相位与其伪距之差中查找跳变。</translation>
    </message>
    <message>
        <source>It works on a single frequency, but the noise of the code hides slips under five to seven cycles. The method is that of Yuan and others (2018).</source>
        <translation>单频数据即可使用，但伪距噪声会掩盖小于五至七周的周跳。方法出自 Yuan 等（2018）。</translation>
    </message>
    <message>
        <source>Replaces the published threshold, which is 6.48 cycles on BeiDou B1I. Unless thresholds are fixed, it is the lowest that is used.</source>
        <translation>替代文献阈值（北斗 B1I 为 6.48 周）。未使用固定阈值时，它是阈值的下限。</translation>
    </message>
    <message>
        <source>Threshold on the other bands (cycles)</source>
        <translation>其他频段的阈值（周）</translation>
    </message>
    <message>
        <source>For every band but the first. The published value is 5.01 cycles on BeiDou B2I.</source>
        <translation>用于第一频段以外的所有频段。文献中北斗 B2I 的取值为 5.01 周。</translation>
    </message>
    <message>
        <source>Run RTKLIB before and after cleaning</source>
        <translation>在清理前后运行 RTKLIB</translation>
    </message>
    <message>
        <source>Cleans a rover and its base, and shows how many fixed positions that gains in RTKLIB.</source>
        <translation>清理流动站及其基准站的数据，并显示 RTKLIB 因此多得到多少固定解。</translation>
    </message>
    <message>
        <source>It needs the program rnx2rtkp, of RTKLIB 2.4.3 or RTKLIB-EX.</source>
        <translation>需要 RTKLIB 2.4.3 或 RTKLIB-EX 的 rnx2rtkp 程序。</translation>
    </message>
    <message>
        <source>Folder for RTKLIB&apos;s files</source>
        <translation>RTKLIB 文件的保存文件夹</translation>
    </message>
    <message>
        <source>Positions before cleaning</source>
        <translation>清理前的位置</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s solution from the original files, coloured by quality.</source>
        <translation>RTKLIB 用原始文件得到的解，按解的质量着色。</translation>
    </message>
    <message>
        <source>Positions after cleaning</source>
        <translation>清理后的位置</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s solution from the cleaned files, coloured by quality.</source>
        <translation>RTKLIB 用清理后的文件得到的解，按解的质量着色。</translation>
    </message>
    <message>
        <source>The rover&apos;s slips, where it was when they happened.</source>
        <translation>流动站的周跳，位于其发生时流动站所在之处。</translation>
    </message>
    <message>
        <source>Cleaned rover</source>
        <translation>清理后的流动站文件</translation>
    </message>
    <message>
        <source>Cleaned base</source>
        <translation>清理后的基准站文件</translation>
    </message>
    <message>
        <source>Solution before cleaning (.pos)</source>
        <translation>清理前的解算结果（.pos）</translation>
    </message>
    <message>
        <source>Solution after cleaning (.pos)</source>
        <translation>清理后的解算结果（.pos）</translation>
    </message>
    <message>
        <source>Configuration used</source>
        <translation>所用配置</translation>
    </message>
    <message>
        <source>Fix rate before cleaning (%)</source>
        <translation>清理前的固定率（%）</translation>
    </message>
    <message>
        <source>Fix rate after cleaning (%)</source>
        <translation>清理后的固定率（%）</translation>
    </message>
    <message>
        <source>Ambiguity resets before cleaning</source>
        <translation>清理前的模糊度重置次数</translation>
    </message>
    <message>
        <source>Ambiguity resets after cleaning</source>
        <translation>清理后的模糊度重置次数</translation>
    </message>
    <message>
        <source>Rover observations</source>
        <translation>流动站观测文件</translation>
    </message>
    <message>
        <source>Base observations</source>
        <translation>基准站观测文件</translation>
    </message>
    <message>
        <source>Base position</source>
        <translation>基准站坐标</translation>
    </message>
    <message>
        <source>RTKLIB configuration</source>
        <translation>RTKLIB 配置文件</translation>
    </message>
    <message>
        <source>Cleaning, and running RTKLIB twice</source>
        <translation>正在清理并运行两次 RTKLIB</translation>
    </message>
    <message>
        <source>If the program is not on PATH, set it under Settings &gt; Options &gt; Processing &gt; Providers &gt; SlipScan.</source>
        <translation>若该程序不在 PATH 中，请在“设置 &gt; 选项 &gt; 数据处理 &gt; 数据源 &gt; SlipScan”中指定。</translation>
    </message>
    <message>
        <source>Create sample data</source>
        <translation>生成示例数据</translation>
    </message>
    <message>
        <source>Moving rover</source>
        <translation>流动站处于运动状态</translation>
    </message>
    <message>
        <source>A survey flight. When off, the rover stands still.</source>
        <translation>模拟一次航测飞行。关闭时流动站静止不动。</translation>
    </message>
    <message>
        <source>How many slips to hide in the rover. The file flags none of them.</source>
        <translation>在流动站数据中加入的周跳数量。文件中不会标记它们。</translation>
    </message>
    <message>
        <source>Duration (minutes)</source>
        <translation>时长（分钟）</translation>
    </message>
    <message>
        <source>The length of the session.</source>
        <translation>观测时段的长度。</translation>
    </message>
    <message>
        <source>Interval (seconds)</source>
        <translation>采样间隔（秒）</translation>
    </message>
    <message>
        <source>The time between epochs.</source>
        <translation>相邻历元之间的时间。</translation>
    </message>
    <message>
        <source>Random seed</source>
        <translation>随机种子</translation>
    </message>
    <message>
        <source>The same seed and settings give the same files.</source>
        <translation>相同的种子和设置会生成相同的文件。</translation>
    </message>
    <message>
        <source>Folder for the files</source>
        <translation>文件的保存文件夹</translation>
    </message>
    <message>
        <source>Simulated slips</source>
        <translation>模拟的周跳</translation>
    </message>
    <message>
        <source>The true slips, to compare with what a detector finds.</source>
        <translation>真实的周跳，可与探测结果比较。</translation>
    </message>
    <message>
        <source>Navigation file</source>
        <translation>导航文件</translation>
    </message>
    <message>
        <source>Simulating</source>
        <translation>正在模拟</translation>
    </message>
    <message>
        <source>Scan a network of stations</source>
        <translation>扫描测站网</translation>
    </message>
    <message>
        <source>Finds the cycle slips of every observation file in a folder, and ranks the stations.</source>
        <translation>探测文件夹中每个观测文件的周跳，并对测站排名。</translation>
    </message>
    <message>
        <source>A file that cannot be read is listed with its cause, and does not stop the rest.</source>
        <translation>无法读取的文件会连同原因一并列出，不影响其余文件。</translation>
    </message>
    <message>
        <source>Folder of RINEX files</source>
        <translation>RINEX 文件所在文件夹</translation>
    </message>
    <message>
        <source>Subfolders are searched too. Navigation files among the observations are matched to them by time.</source>
        <translation>同时搜索子文件夹。其中的导航文件会按时间与观测文件匹配。</translation>
    </message>
    <message>
        <source>Recommended detector</source>
        <translation>推荐探测器</translation>
    </message>
    <message>
        <source>Ionosphere residual</source>
        <translation>电离层残差法</translation>
    </message>
    <message>
        <source>Phase minus code</source>
        <translation>相位减伪距法</translation>
    </message>
    <message>
        <source>Method</source>
        <translation>方法</translation>
    </message>
    <message>
        <source>Only the recommended detector can repair.</source>
        <translation>只有推荐探测器能够修复。</translation>
    </message>
    <message>
        <source>Folder that remembers finished files</source>
        <translation>记录已完成文件的文件夹</translation>
    </message>
    <message>
        <source>Each file&apos;s result is kept here. A rerun with the same folder skips the files that have not changed.</source>
        <translation>每个文件的结果保存在此。用同一文件夹再次运行时，会跳过未改动的文件。</translation>
    </message>
    <message>
        <source>Folder for cleaned files</source>
        <translation>清理后文件的保存文件夹</translation>
    </message>
    <message>
        <source>Receives a cleaned copy of each file, under its own name.</source>
        <translation>以原文件名保存每个文件清理后的副本。</translation>
    </message>
    <message>
        <source>Ranking</source>
        <translation>排名表</translation>
    </message>
    <message>
        <source>One HTML page that ranks the stations and lists the files that failed.</source>
        <translation>对测站排名并列出失败文件的单个 HTML 页面。</translation>
    </message>
    <message>
        <source>Files scanned</source>
        <translation>已扫描的文件数</translation>
    </message>
    <message>
        <source>Files that failed</source>
        <translation>失败的文件数</translation>
    </message>
    <message>
        <source>there is no such folder</source>
        <translation>该文件夹不存在</translation>
    </message>
    <message>
        <source>its result has gone from the temporary folder</source>
        <translation>其结果已从临时文件夹中丢失</translation>
    </message>
    <message>
        <source>No file could be scanned. The first cause: {0}</source>
        <translation>没有文件扫描成功。第一个原因：{0}</translation>
    </message>
    <message>
        <source>Files scanned: {0}, of which taken from an earlier run: {1}. Files that failed: {2}.</source>
        <translation>已扫描 {0} 个文件，其中 {1} 个沿用先前的结果。失败 {2} 个。</translation>
    </message>
    <message>
        <source>Slips per 10,000</source>
        <translation>每万历元周跳数</translation>
    </message>
    <message>
        <source>Repaired</source>
        <translation>已修复数</translation>
    </message>
    <message>
        <source>Outliers</source>
        <translation>粗差数</translation>
    </message>
    <message>
        <source>Gaps</source>
        <translation>中断数</translation>
    </message>
    <message>
        <source>Receiver&apos;s own flags</source>
        <translation>接收机自带标记数</translation>
    </message>
    <message>
        <source>Tested satellite-epochs</source>
        <translation>已检验的卫星历元数</translation>
    </message>
    <message>
        <source>Untested satellite-epochs</source>
        <translation>未检验的卫星历元数</translation>
    </message>
    <message>
        <source>First epoch</source>
        <translation>起始历元</translation>
    </message>
    <message>
        <source>Last epoch</source>
        <translation>结束历元</translation>
    </message>
    <message>
        <source>Station</source>
        <translation>测站</translation>
    </message>
    <message>
        <source>Rank</source>
        <translation>名次</translation>
    </message>
    <message>
        <source>Clock jumps</source>
        <translation>钟跳数</translation>
    </message>
    <message>
        <source>Files</source>
        <translation>文件数</translation>
    </message>
    <message>
        <source>Receiver</source>
        <translation>接收机</translation>
    </message>
    <message>
        <source>Satellite</source>
        <translation>卫星</translation>
    </message>
    <message>
        <source>System</source>
        <translation>系统</translation>
    </message>
    <message>
        <source>Fraction of the second</source>
        <translation>秒的小数部分</translation>
    </message>
    <message>
        <source>Source</source>
        <translation>来源</translation>
    </message>
    <message>
        <source>GPS time</source>
        <translation>GPS 时</translation>
    </message>
    <message>
        <source>Quality (1 fixed, 2 float, 5 single)</source>
        <translation>解的质量（1 固定，2 浮点，5 单点）</translation>
    </message>
    <message>
        <source>Ambiguity ratio</source>
        <translation>模糊度 ratio 值</translation>
    </message>
    <message>
        <source>Ellipsoidal height (m)</source>
        <translation>大地高（米）</translation>
    </message>
    <message>
        <source>Fixed</source>
        <translation>固定解</translation>
    </message>
    <message>
        <source>Float</source>
        <translation>浮点解</translation>
    </message>
    <message>
        <source>Single</source>
        <translation>单点解</translation>
    </message>
    <message>
        <source>Other</source>
        <translation>其他</translation>
    </message>
    <message>
        <source>Time</source>
        <translation>时间</translation>
    </message>
    <message>
        <source>Signal</source>
        <translation>信号</translation>
    </message>
    <message>
        <source>Kind</source>
        <translation>类型</translation>
    </message>
    <message>
        <source>Step (cycles)</source>
        <translation>跳变量（周）</translation>
    </message>
    <message>
        <source>Test</source>
        <translation>检验</translation>
    </message>
    <message>
        <source>Statistic</source>
        <translation>检验量</translation>
    </message>
    <message>
        <source>Threshold</source>
        <translation>阈值</translation>
    </message>
    <message>
        <source>Action</source>
        <translation>处理方式</translation>
    </message>
    <message>
        <source>Elevation (deg)</source>
        <translation>高度角（度）</translation>
    </message>
    <message>
        <source>Azimuth (deg)</source>
        <translation>方位角（度）</translation>
    </message>
    <message>
        <source>Slip</source>
        <translation>周跳</translation>
    </message>
    <message>
        <source>Slip, repaired</source>
        <translation>已修复的周跳</translation>
    </message>
    <message>
        <source>Clock jump</source>
        <translation>钟跳</translation>
    </message>
    <message>
        <source>Day</source>
        <translation>日期</translation>
    </message>
    <message>
        <source>Thresholds</source>
        <translation>阈值类型</translation>
    </message>
    <message>
        <source>Methods that fired</source>
        <translation>报警的方法</translation>
    </message>
    <message>
        <source>Ionosphere: epochs tested</source>
        <translation>电离层残差：已检验历元数</translation>
    </message>
    <message>
        <source>Ionosphere: alarms</source>
        <translation>电离层残差：报警数</translation>
    </message>
    <message>
        <source>Ionosphere: confirmed</source>
        <translation>电离层残差：确认数</translation>
    </message>
    <message>
        <source>Ionosphere: rejected</source>
        <translation>电离层残差：否定数</translation>
    </message>
    <message>
        <source>Phase minus code: epochs tested</source>
        <translation>相位减伪距：已检验历元数</translation>
    </message>
    <message>
        <source>Phase minus code: alarms</source>
        <translation>相位减伪距：报警数</translation>
    </message>
    <message>
        <source>Phase minus code: confirmed</source>
        <translation>相位减伪距：确认数</translation>
    </message>
    <message>
        <source>Phase minus code: rejected</source>
        <translation>相位减伪距：否定数</translation>
    </message>
    <message>
        <source>Slips by the recommended detector</source>
        <translation>推荐探测器发现的周跳数</translation>
    </message>
    <message>
        <source>File</source>
        <translation>文件</translation>
    </message>
    <message>
        <source>Orbit</source>
        <translation>轨道</translation>
    </message>
    <message>
        <source>Signals</source>
        <translation>信号</translation>
    </message>
    <message>
        <source>Mean (cycles)</source>
        <translation>均值（周）</translation>
    </message>
    <message>
        <source>Standard deviation (cycles)</source>
        <translation>标准差（周）</translation>
    </message>
    <message>
        <source>Robust standard deviation (cycles)</source>
        <translation>稳健标准差（周）</translation>
    </message>
    <message>
        <source>Alarms with fixed thresholds (%)</source>
        <translation>固定阈值的报警率（%）</translation>
    </message>
    <message>
        <source>Alarms with adaptive thresholds (%)</source>
        <translation>自适应阈值的报警率（%）</translation>
    </message>
    <message>
        <source>Slips: under {0} per 10,000</source>
        <translation>周跳：每万历元少于 {0} 个</translation>
    </message>
    <message>
        <source>Slips: {0} to {1} per 10,000</source>
        <translation>周跳：每万历元 {0} 至 {1} 个</translation>
    </message>
    <message>
        <source>Slips: {0} or more per 10,000</source>
        <translation>周跳：每万历元 {0} 个及以上</translation>
    </message>
    <message>
        <source>cannot write: it is not an ordinary file</source>
        <translation>无法写入：这不是普通文件</translation>
    </message>
    <message>
        <source>two outputs have this name: give each its own file</source>
        <translation>两个输出使用了此名称：请为它们分别指定文件</translation>
    </message>
    <message>
        <source>cannot write: {0}</source>
        <translation>无法写入：{0}</translation>
    </message>
    <message>
        <source>SlipScan: GNSS cycle slips in RINEX files</source>
        <translation>SlipScan：RINEX 文件中的 GNSS 周跳</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s rnx2rtkp program (leave empty to search PATH)</source>
        <translation>RTKLIB 的 rnx2rtkp 程序（留空则在 PATH 中查找）</translation>
    </message>
    <message>
        <source>cannot write: the file is incomplete. Is the disk full?</source>
        <translation>无法写入：文件不完整。磁盘是否已满？</translation>
    </message>
    <message>
        <source>Flag slips above an elevation</source>
        <translation>标记高于指定高度角的周跳</translation>
    </message>
    <message>
        <source>Clean, then run RTKLIB</source>
        <translation>先清理，再运行 RTKLIB</translation>
    </message>
    <message>
        <source>Lowest elevation (deg)</source>
        <translation>最低高度角（度）</translation>
    </message>
    <message>
        <source>Slips below this elevation are left out.</source>
        <translation>低于此高度角的周跳将被略去。</translation>
    </message>
    <message>
        <source>To adapt this model, open plugin/models/{0}.model3 of the plugin&apos;s folder in the model designer.</source>
        <translation>如需修改此模型，请在模型构建器中打开插件文件夹下的 plugin/models/{0}.model3。</translation>
    </message>
    <message>
        <source>Filter the layer, select features, delete rows or add your own. A row&apos;s action decides: flagged sets the loss-of-lock flag, repaired takes its cycles out of the phase, removed blanks the signal from its time to its end, and none does nothing.</source>
        <translation>可以过滤图层、选择要素、删除行或自行添加行。每行的处理方式决定结果：flagged 设置失锁标记，repaired 从相位中扣除其周数，removed 清空该信号从起始到结束时间的观测值，none 不做处理。</translation>
    </message>
    <message>
        <source>The original file in which the slips were found, not a cleaned copy. It is never changed. When empty, it is the one that the layer remembers.</source>
        <translation>探测出这些周跳的原始文件，而不是清理后的副本。该文件不会被修改。留空时使用图层记住的文件。</translation>
    </message>
    <message>
        <source>Rows removed</source>
        <translation>已剔除的行数</translation>
    </message>
    <message>
        <source>Rows: {0}, of which flagged: {1}, repaired: {2}, removed: {3}.</source>
        <translation>行数：{0}，其中已标记 {1}，已修复 {2}，已剔除 {3}。</translation>
    </message>
    <message>
        <source>No row asks for a change, so the observations are copied unchanged.</source>
        <translation>没有任何行要求改动，观测值按原样复制。</translation>
    </message>
    <message>
        <source>Cancelled.</source>
        <translation>已取消。</translation>
    </message>
    <message>
        <source>Satellite-days by the methods that fired: neither {0}, ionosphere only {1}, phase minus code only {2}, both {3}, untested {4}.</source>
        <translation>按报警方法统计的卫星日数：均未报警 {0}，仅电离层残差 {1}，仅相位减伪距 {2}，两者均报警 {3}，未检验 {4}。</translation>
    </message>
    <message>
        <source>{0}: alarms {2} in {1} satellite-epochs. The recommended detector confirms {3} and rejects {4}.</source>
        <translation>{0}：{1} 个卫星历元中报警 {2} 次。推荐探测器确认 {3} 次，否定 {4} 次。</translation>
    </message>
    <message>
        <source>With fixed thresholds</source>
        <translation>采用固定阈值</translation>
    </message>
    <message>
        <source>With adaptive thresholds</source>
        <translation>采用自适应阈值</translation>
    </message>
    <message>
        <source>cannot write: the layer {0} has it open. Remove that layer, or choose another name</source>
        <translation>无法写入：图层 {0} 正在使用该文件。请移除该图层或另选文件名</translation>
    </message>
    <message>
        <source>Each flag makes RTKLIB restart an ambiguity, so repair keeps more fixed positions than flags alone. For a rover, give its base too and tick prune, then use both cleaned files in RTKLIB.</source>
        <translation>每个标记都会使 RTKLIB 重置一个模糊度，因此修复比只做标记能保留更多固定解。处理流动站时，请同时给出基准站并勾选精简，然后在 RTKLIB 中使用两个清理后的文件。</translation>
    </message>
    <message>
        <source>To judge a slip, choose Plugins &gt; SlipScan &gt; Plot a slip, and click it on the map.</source>
        <translation>如需判断某个周跳，请选择“插件 &gt; SlipScan &gt; 绘制周跳曲线”，然后在地图上点击它。</translation>
    </message>
    <message>
        <source>A nearby base for the same time. The two files are then cleaned together, which can repair more.</source>
        <translation>同一时段的邻近基准站。两个文件将一起清理，从而可能修复更多周跳。</translation>
    </message>
    <message>
        <source>Latitude, longitude and height, or X, Y and Z in metres. Needed only if the base&apos;s header is far off.</source>
        <translation>纬度、经度和高程，或以米为单位的 X、Y、Z。仅当基准站文件头中的坐标偏差很大时才需要。</translation>
    </message>
    <message>
        <source>The base&apos;s cleaned copy. Use it with the cleaned rover, as each holds its own part of the repairs.</source>
        <translation>基准站清理后的副本。请与清理后的流动站文件一起使用，因为两者各含一部分修复。</translation>
    </message>
    <message>
        <source>Slips of the base</source>
        <translation>基准站的周跳</translation>
    </message>
    <message>
        <source>The base&apos;s own slips. Without a base it is not made.</source>
        <translation>基准站自身的周跳。没有基准站时不生成。</translation>
    </message>
    <message>
        <source>RTKLIB solutions</source>
        <translation>RTKLIB 解算结果</translation>
    </message>
    <message>
        <source>Draw ground tracks instead of passes</source>
        <translation>绘制星下点轨迹而非过境弧段</translation>
    </message>
    <message>
        <source>A pass runs through its slips, from rise to set. A ground track lies beneath the satellite itself.</source>
        <translation>弧段从卫星升起到落下，经过其周跳点。星下点轨迹位于卫星正下方。</translation>
    </message>
    <message>
        <source>A feature for each pass or ground track, with its counts. Drawing it needs orbits.</source>
        <translation>每个弧段或星下点轨迹一个要素，附各项计数。绘制需要轨道。</translation>
    </message>
    <message>
        <source>Without orbits, all slips lie at the station. A navigation file would spread them.</source>
        <translation>没有轨道时，所有周跳都位于测站处。提供导航文件即可将其展开。</translation>
    </message>
    <message>
        <source>RINEX 2, 3 or 4, plain or compressed, or a receiver&apos;s raw log. The file is never changed.</source>
        <translation>RINEX 2、3 或 4（可压缩），或接收机原始记录。该文件不会被修改。</translation>
    </message>
    <message>
        <source>Measuring quality</source>
        <translation>正在评估数据质量</translation>
    </message>
    <message>
        <source>On the main bands: slips {0}, which is {1} per 10,000. Epochs present: {2}.</source>
        <translation>主频段：周跳 {0} 个，即每万历元 {1} 个。历元完整率：{2}。</translation>
    </message>
    <message>
        <source>Spans removed: {0}.</source>
        <translation>已剔除的时段数：{0}。</translation>
    </message>
    <message>
        <source>Choose a folder of navigation files</source>
        <translation>选择导航文件所在的文件夹</translation>
    </message>
    <message>
        <source>Main-band slips per 10,000</source>
        <translation>主频段每万历元周跳数</translation>
    </message>
    <message>
        <source>Main-band slips</source>
        <translation>主频段周跳数</translation>
    </message>
    <message>
        <source>Main bands not tested</source>
        <translation>主频段未检验</translation>
    </message>
    <message>
        <source>Slip, flagged</source>
        <translation>已标记的周跳</translation>
    </message>
    <message>
        <source>Slip, no action</source>
        <translation>未处理的周跳</translation>
    </message>
    <message>
        <source>Outlier, flagged</source>
        <translation>已标记的粗差</translation>
    </message>
    <message>
        <source>Outlier, repaired</source>
        <translation>已修复的粗差</translation>
    </message>
    <message>
        <source>Outlier, no action</source>
        <translation>未处理的粗差</translation>
    </message>
    <message>
        <source>Half cycle, resolved</source>
        <translation>已确定的半周</translation>
    </message>
    <message>
        <source>Half cycle, no action</source>
        <translation>未处理的半周</translation>
    </message>
    <message>
        <source>Removed</source>
        <translation>已剔除</translation>
    </message>
    <message>
        <source>Not removed</source>
        <translation>未剔除</translation>
    </message>
    <message>
        <source>Gap, flagged</source>
        <translation>已标记的中断</translation>
    </message>
    <message>
        <source>Gap, repaired</source>
        <translation>已修复的中断</translation>
    </message>
    <message>
        <source>Gap, unproven</source>
        <translation>无法判定的中断</translation>
    </message>
    <message>
        <source>Gap, no action</source>
        <translation>未处理的中断</translation>
    </message>
    <message>
        <source>Receiver&apos;s flag, cleared</source>
        <translation>已清除的接收机标记</translation>
    </message>
    <message>
        <source>Receiver&apos;s flag</source>
        <translation>接收机标记</translation>
    </message>
    <message>
        <source>Rows at this point: {0}</source>
        <translation>此点的行数：{0}</translation>
    </message>
    <message>
        <source>A navigation file would spread them</source>
        <translation>提供导航文件即可将其展开</translation>
    </message>
    <message>
        <source>End of the span</source>
        <translation>时段结束时间</translation>
    </message>
    <message>
        <source>Fraction of the last second</source>
        <translation>结束时间秒的小数部分</translation>
    </message>
    <message>
        <source>Plot the signal around this slip</source>
        <translation>绘制此周跳前后的信号</translation>
    </message>
    <message>
        <source>Share of expected phases</source>
        <translation>相位完整率</translation>
    </message>
    <message>
        <source>Signal strength (dB-Hz)</source>
        <translation>信号强度（dB-Hz）</translation>
    </message>
    <message>
        <source>Share of epochs present</source>
        <translation>历元完整率</translation>
    </message>
    <message>
        <source>Multipath, first band (m)</source>
        <translation>第一频段多路径（米）</translation>
    </message>
    <message>
        <source>Multipath, second band (m)</source>
        <translation>第二频段多路径（米）</translation>
    </message>
    <message>
        <source>Days unlike its past</source>
        <translation>异常天数</translation>
    </message>
    <message>
        <source>Slips: {0}, on the main bands: {1}</source>
        <translation>周跳：{0}，其中主频段：{1}</translation>
    </message>
    <message>
        <source>Main band (1 or 2)</source>
        <translation>主频段（1 或 2）</translation>
    </message>
    <message>
        <source>Phases observed</source>
        <translation>实有相位观测数</translation>
    </message>
    <message>
        <source>Phases expected</source>
        <translation>应有相位观测数</translation>
    </message>
    <message>
        <source>Multipath (m)</source>
        <translation>多路径（米）</translation>
    </message>
    <message>
        <source>Observations and raw logs</source>
        <translation>观测文件和原始记录</translation>
    </message>
    <message>
        <source>Navigation and SP3 files</source>
        <translation>导航文件和 SP3 文件</translation>
    </message>
    <message>
        <source>Observation file</source>
        <translation>观测文件</translation>
    </message>
    <message>
        <source>Orbits for the time of the observations: files, archives or a folder, of which those that fit are used. They give each slip its elevation and its place on the map, and help when the receiver moves.</source>
        <translation>观测时段的轨道：可以是文件、压缩包或文件夹，将使用其中匹配的部分。轨道给出每个周跳的高度角及其在地图上的位置，并在接收机运动时帮助探测。</translation>
    </message>
    <message>
        <source>Prune: repair, and remove what only hurts a solution</source>
        <translation>精简：修复并剔除只会妨碍解算的数据</translation>
    </message>
    <message>
        <source>Repairs, clears needless flags, and blanks unresolved half cycles, short arcs, diffracted or stalled phases and wild codes. Each removal is a row of the slips layer.</source>
        <translation>进行修复，清除不必要的标记，并剔除未确定的半周、过短的弧段、受衍射影响或停滞的相位以及异常伪距。每次剔除都是周跳图层中的一行。</translation>
    </message>
    <message>
        <source>Leave out</source>
        <translation>排除</translation>
    </message>
    <message>
        <source>Satellites, signals or spans of time to remove, with commas between them: G05, E:L5, 10:15-10:20</source>
        <translation>要剔除的卫星、信号或时段，以英文逗号分隔：G05, E:L5, 10:15-10:20</translation>
    </message>
    <message>
        <source>Date of an RTCM log</source>
        <translation>RTCM 记录的日期</translation>
    </message>
    <message>
        <source>As YYYY-MM-DD. An RTCM log holds no date: when empty, it comes from the other inputs or the file&apos;s date.</source>
        <translation>格式为 YYYY-MM-DD。RTCM 记录不含日期：留空时取自其他输入或文件的日期。</translation>
    </message>
    <message>
        <source>A point for each station, with its counts and its quality, coloured by its slips on the main bands.</source>
        <translation>每个测站一个点，附各项计数和质量指标，按主频段周跳着色。</translation>
    </message>
    <message>
        <source>Quality by signal</source>
        <translation>各信号的质量</translation>
    </message>
    <message>
        <source>A row for each station, system and signal: slips, phases against those expected, strength and multipath.</source>
        <translation>每个测站、系统和信号一行：周跳、实有与应有相位数、信号强度和多路径。</translation>
    </message>
    <message>
        <source>A CSV file of the stations and their quality, the highest slip rate on the main bands first.</source>
        <translation>各测站及其质量的 CSV 文件，主频段周跳率最高者在前。</translation>
    </message>
    <message>
        <source>Days</source>
        <translation>逐日统计表</translation>
    </message>
    <message>
        <source>A CSV file with a row for each station and day, which marks a day unlike that station&apos;s past.</source>
        <translation>每个测站每天一行的 CSV 文件，并标出与该测站以往不同的日期。</translation>
    </message>
    <message>
        <source>Folder for each file&apos;s report</source>
        <translation>各文件报告的保存文件夹</translation>
    </message>
    <message>
        <source>Receives a report on each file. The network&apos;s report links to them.</source>
        <translation>保存每个文件的报告。测站网报告会链接到它们。</translation>
    </message>
    <message>
        <source>Scanning {0}</source>
        <translation>正在扫描 {0}</translation>
    </message>
    <message>
        <source>Files without orbits: {0}. Their slips lie at their stations; navigation files would spread them.</source>
        <translation>没有轨道的文件数：{0}。其周跳位于各自的测站处；提供导航文件即可将其展开。</translation>
    </message>
    <message>
        <source>{0} main-band slips per 10,000</source>
        <translation>主频段每万历元 {0} 个周跳</translation>
    </message>
    <message>
        <source>Days unlike their station&apos;s past: {0}</source>
        <translation>与测站以往不同的日期：{0}</translation>
    </message>
    <message>
        <source>{0} stations</source>
        <translation>{0} 个测站</translation>
    </message>
    <message>
        <source>Plot a slip</source>
        <translation>绘制周跳曲线</translation>
    </message>
    <message>
        <source>Click a slip on the map to see its signal</source>
        <translation>点击地图上的周跳以查看其信号</translation>
    </message>
    <message>
        <source>Manual</source>
        <translation>手册</translation>
    </message>
    <message>
        <source>No slip lies there. Click a point of a slips layer that SlipScan made.</source>
        <translation>此处没有周跳。请点击 SlipScan 生成的周跳图层中的点。</translation>
    </message>
    <message>
        <source>No file of this layer holds the row&apos;s station and time.</source>
        <translation>此图层的文件均不包含该行的测站和时间。</translation>
    </message>
    <message>
        <source>the file of these slips has been moved or deleted</source>
        <translation>这些周跳所属的文件已被移动或删除</translation>
    </message>
    <message>
        <source>SlipScan needs Python {0} or later, and this QGIS has Python {1}. Install a newer QGIS.</source>
        <translation>SlipScan 需要 Python {0} 或更高版本，而此 QGIS 使用 Python {1}。请安装较新的 QGIS。</translation>
    </message>
    <message>
        <source>The rows that lie where you clicked</source>
        <translation>位于点击处的各行</translation>
    </message>
    <message>
        <source>RTKLIB&apos;s convbin program, for raw logs (leave empty to look beside rnx2rtkp and on PATH)</source>
        <translation>RTKLIB 的 convbin 程序，用于原始记录（留空则在 rnx2rtkp 所在位置和 PATH 中查找）</translation>
    </message>
    <message>
        <source>Writes the slips at or above an elevation into a RINEX file, and maps what it wrote.</source>
        <translation>将不低于指定高度角的周跳写入 RINEX 文件，并在地图上显示所写入的内容。</translation>
    </message>
    <message>
        <source>Repairs and maps the rover&apos;s cycle slips, then runs RTKLIB before and after cleaning.</source>
        <translation>修复并绘制流动站的周跳，然后在清理前后各运行一次 RTKLIB。</translation>
    </message>
    <message>
        <source>The rows that were written into the RINEX file.</source>
        <translation>已写入 RINEX 文件的各行。</translation>
    </message>
    <message>
        <source>The RINEX file or raw log of the receiver whose positions you want.</source>
        <translation>待定位接收机的 RINEX 文件或原始记录。</translation>
    </message>
    <message>
        <source>The RINEX file or raw log of one nearby base, for the same time.</source>
        <translation>同一时段一个邻近基准站的 RINEX 文件或原始记录。</translation>
    </message>
    <message>
        <source>Base position: latitude, longitude, ellipsoidal height, or X, Y, Z</source>
        <translation>基准站坐标：纬度、经度、大地高，或 X、Y、Z</translation>
    </message>
    <message>
        <source>Such as 30.52 114.49 30.0 or 30 31 12 N 114 29 24 E 30.0. When empty, it comes from the configuration or the base&apos;s header, and any error there moves every position.</source>
        <translation>例如 30.52 114.49 30.0 或 30 31 12 N 114 29 24 E 30.0。留空时取自配置文件或基准站的文件头，其中的任何误差都会使所有位置偏移。</translation>
    </message>
    <message>
        <source>Base point from the map</source>
        <translation>从地图上选取基准站点位</translation>
    </message>
    <message>
        <source>In place of a typed base position. Snap to a surveyed point: a click alone can be metres off.</source>
        <translation>代替手工输入的基准站坐标。请捕捉到已测定的点：仅靠点击可能偏差数米。</translation>
    </message>
    <message>
        <source>Ellipsoidal height of that point (m)</source>
        <translation>该点的大地高（米）</translation>
    </message>
    <message>
        <source>Needed with a base point from the map, which has no height. Not the height above sea level.</source>
        <translation>从地图选取的点没有高程，因此需要填写。这不是海拔高。</translation>
    </message>
    <message>
        <source>--base-point-height needs --base-point</source>
        <translation>--base-point-height 需要同时给出 --base-point</translation>
    </message>
    <message>
        <source>Give either --base-position or --base-point</source>
        <translation>请只给出 --base-position 或 --base-point 之一</translation>
    </message>
    <message>
        <source>--base-point needs --base-point-height</source>
        <translation>--base-point 需要同时给出 --base-point-height</translation>
    </message>
    <message>
        <source>The base point has no reference system: choose one</source>
        <translation>基准站点位没有坐标参照系：请选择一个</translation>
    </message>
    <message>
        <source>{0} has heights above a geoid. Choose its horizontal system, and give the ellipsoidal height</source>
        <translation>{0} 的高程以大地水准面为基准。请选择其平面坐标系，并给出大地高</translation>
    </message>
    <message>
        <source>QGIS cannot transform the base position from {0}: check the order of its numbers</source>
        <translation>QGIS 无法从 {0} 转换基准站坐标：请检查各数值的顺序</translation>
    </message>
    <message>
        <source>Slips without an orbit lie at the station. Their satellites: {0}</source>
        <translation>没有轨道的周跳绘制在测站处。涉及的卫星：{0}</translation>
    </message>
    <message>
        <source>such as {0}</source>
        <translation>例如 {0}</translation>
    </message>
    <message>
        <source>Agreement of the phases (1 fits, 0 chance)</source>
        <translation>相位符合度（1 符合，0 随机）</translation>
    </message>
    <message>
        <source>Mark</source>
        <translation>曝光标记</translation>
    </message>
    <message>
        <source>Photo</source>
        <translation>照片</translation>
    </message>
    <message>
        <source>Fixed (1 yes, 0 no)</source>
        <translation>是否固定（1 是，0 否）</translation>
    </message>
    <message>
        <source>Parts of the occupation</source>
        <translation>观测时段的分段</translation>
    </message>
    <message>
        <source>Duration (s)</source>
        <translation>时长（秒）</translation>
    </message>
    <message>
        <source>Why it is not fixed</source>
        <translation>未固定的原因</translation>
    </message>
    <message>
        <source>Not fixed</source>
        <translation>未固定</translation>
    </message>
    <message>
        <source>Fixed, confirmed</source>
        <translation>固定解，已确认</translation>
    </message>
    <message>
        <source>Fixed, doubtful</source>
        <translation>固定解，存疑</translation>
    </message>
    <message>
        <source>Fixed, not checked</source>
        <translation>固定解，未检核</translation>
    </message>
    <message>
        <source>Status</source>
        <translation>状态</translation>
    </message>
    <message>
        <source>Latitude (deg)</source>
        <translation>纬度（度）</translation>
    </message>
    <message>
        <source>Longitude (deg)</source>
        <translation>经度（度）</translation>
    </message>
    <message>
        <source>Sigma east (m)</source>
        <translation>东向中误差（米）</translation>
    </message>
    <message>
        <source>Sigma north (m)</source>
        <translation>北向中误差（米）</translation>
    </message>
    <message>
        <source>Sigma up (m)</source>
        <translation>高程中误差（米）</translation>
    </message>
    <message>
        <source>Outlier, removed</source>
        <translation>已剔除的粗差</translation>
    </message>
    <message>
        <source>Half cycle, removed</source>
        <translation>已剔除的半周</translation>
    </message>
    <message>
        <source>Base {0}</source>
        <translation>基准站 {0}</translation>
    </message>
    <message>
        <source>It also gives a drone&apos;s camera positions, or in static mode the coordinates of one point.</source>
        <translation>它还能给出无人机的相机位置，或在静态模式下给出一个点的坐标。</translation>
    </message>
    <message>
        <source>On the map, rings are the positions before cleaning and dots those after. Green fixes are confirmed by the original phases. Purple stars are fixes that do not fit them: do not use those.</source>
        <translation>在地图上，圆环是清理前的位置，圆点是清理后的位置。绿色的固定解已由原始相位确认。紫色星形是与相位不符的固定解，请勿使用。</translation>
    </message>
    <message>
        <source>Keeps best.pos and both solutions, events.csv, the configuration, the cleaned files and the report.</source>
        <translation>保存 best.pos 和两次解算结果、events.csv、配置文件、清理后的文件以及报告。</translation>
    </message>
    <message>
        <source>Camera positions</source>
        <translation>相机位置</translation>
    </message>
    <message>
        <source>A point for each camera mark, from the better solution. It opens only if there are marks.</source>
        <translation>每个曝光标记一个点，取自较好的解。仅在有曝光标记时打开。</translation>
    </message>
    <message>
        <source>Static point</source>
        <translation>静态点</translation>
    </message>
    <message>
        <source>The one coordinate of a static run, with its precision. It opens only in static mode.</source>
        <translation>静态解算得到的唯一坐标及其精度。仅在静态模式下打开。</translation>
    </message>
    <message>
        <source>The better solution (.pos)</source>
        <translation>较好的解算结果（.pos）</translation>
    </message>
    <message>
        <source>Camera positions (CSV)</source>
        <translation>相机位置（CSV）</translation>
    </message>
    <message>
        <source>Confirmed fixes before cleaning (%)</source>
        <translation>清理前已确认的固定解（%）</translation>
    </message>
    <message>
        <source>Confirmed fixes after cleaning (%)</source>
        <translation>清理后已确认的固定解（%）</translation>
    </message>
    <message>
        <source>Doubtful fixes before cleaning (%)</source>
        <translation>清理前存疑的固定解（%）</translation>
    </message>
    <message>
        <source>Doubtful fixes after cleaning (%)</source>
        <translation>清理后存疑的固定解（%）</translation>
    </message>
    <message>
        <source>RINEX files or raw logs of the receiver whose positions you want. Several files are joined.</source>
        <translation>待求位置的接收机的 RINEX 文件或原始记录。多个文件会被合并。</translation>
    </message>
    <message>
        <source>RINEX files or raw logs of one nearby base, for the same time. Hourly files are joined.</source>
        <translation>附近一个基准站同一时段的 RINEX 文件或原始记录。逐小时的文件会被合并。</translation>
    </message>
    <message>
        <source>Orbits for the time of the observations. A raw log may bring its own.</source>
        <translation>观测时段的轨道。原始记录可能自带轨道。</translation>
    </message>
    <message>
        <source>Base antenna above its marker (m)</source>
        <translation>基准站天线高（米）</translation>
    </message>
    <message>
        <source>Says that the base position is the marker&apos;s. When not set, a position that you give is the antenna&apos;s.</source>
        <translation>表示基准站坐标是标志点的坐标。未设置时，您给出的坐标视为天线的坐标。</translation>
    </message>
    <message>
        <source>Rover antenna above its marker (m)</source>
        <translation>流动站天线高（米）</translation>
    </message>
    <message>
        <source>The length of the pole. The results are then the marker&apos;s. Leave it unset for a drone.</source>
        <translation>对中杆的长度。设置后，结果为标志点的坐标。无人机请勿设置。</translation>
    </message>
    <message>
        <source>Mode</source>
        <translation>解算模式</translation>
    </message>
    <message>
        <source>Kinematic</source>
        <translation>动态</translation>
    </message>
    <message>
        <source>Static</source>
        <translation>静态</translation>
    </message>
    <message>
        <source>Static gives one point. When not chosen, the configuration decides, or else it is kinematic.</source>
        <translation>静态模式给出一个点。未选择时由配置文件决定，否则为动态。</translation>
    </message>
    <message>
        <source>DJI camera marks</source>
        <translation>DJI 曝光标记</translation>
    </message>
    <message>
        <source>Camera marks (DJI .MRK)</source>
        <translation>曝光标记（DJI .MRK）</translation>
    </message>
    <message>
        <source>The times and lever arms of the photos. When empty, the rover&apos;s own time marks are used, if any.</source>
        <translation>照片的曝光时刻和杆臂。留空时使用流动站自带的时间标记（如有）。</translation>
    </message>
    <message>
        <source>Folder of photos</source>
        <translation>照片所在文件夹</translation>
    </message>
    <message>
        <source>Adds the photos&apos; names to the marks, in order. There must be as many photos as marks.</source>
        <translation>按顺序将照片名称对应到曝光标记。照片数量必须与标记数量相同。</translation>
    </message>
    <message>
        <source>Camera delay (s)</source>
        <translation>相机延迟（秒）</translation>
    </message>
    <message>
        <source>How long after its mark a photo is exposed.</source>
        <translation>照片的实际曝光比其标记晚多长时间。</translation>
    </message>
    <message>
        <source>Forward</source>
        <translation>前向</translation>
    </message>
    <message>
        <source>Backward</source>
        <translation>后向</translation>
    </message>
    <message>
        <source>Combined</source>
        <translation>双向组合</translation>
    </message>
    <message>
        <source>Direction</source>
        <translation>滤波方向</translation>
    </message>
    <message>
        <source>Combined solves both ways in time, which fills in the start and the end of each outage.</source>
        <translation>双向组合沿时间的两个方向解算，可补全每次中断的首尾。</translation>
    </message>
    <message>
        <source>Elevation mask (deg)</source>
        <translation>截止高度角（度）</translation>
    </message>
    <message>
        <source>RTKLIB leaves out lower satellites. Try 20 to 30 near trees or buildings.</source>
        <translation>RTKLIB 不使用低于此角度的卫星。靠近树木或建筑物时可尝试 20 至 30。</translation>
    </message>
    <message>
        <source>Signal strength mask (dB-Hz)</source>
        <translation>信号强度阈值（dB-Hz）</translation>
    </message>
    <message>
        <source>RTKLIB leaves out weaker signals. Try 35 under trees; 0 switches it off.</source>
        <translation>RTKLIB 不使用更弱的信号。树下可尝试 35；0 表示关闭。</translation>
    </message>
    <message>
        <source>Your own .conf file, in place of the default settings. The fields above override it.</source>
        <translation>您自己的 .conf 文件，用于代替默认设置。上面各项的设置优先于该文件。</translation>
    </message>
    <message>
        <source>Before cleaning: {0}</source>
        <translation>清理前：{0}</translation>
    </message>
    <message>
        <source>After cleaning: {0}</source>
        <translation>清理后：{0}</translation>
    </message>
    <message>
        <source>Use the better solution: {0}</source>
        <translation>请使用较好的解算结果：{0}</translation>
    </message>
    <message>
        <source>Base: {0}.</source>
        <translation>基准站：{0}。</translation>
    </message>
    <message>
        <source>Baseline: {0} m.</source>
        <translation>基线长度：{0} 米。</translation>
    </message>
    <message>
        <source>Antenna heights applied: base {0} m, rover {1} m.</source>
        <translation>已采用的天线高：基准站 {0} 米，流动站 {1} 米。</translation>
    </message>
    <message>
        <source>that of the base position</source>
        <translation>与基准站坐标相同</translation>
    </message>
    <message>
        <source>Heights are ellipsoidal, with no geoid applied. Datum: {0}.</source>
        <translation>高程为大地高，未做大地水准面改正。基准：{0}。</translation>
    </message>
    <message>
        <source>That is the position you gave.</source>
        <translation>这是您给出的坐标。</translation>
    </message>
    <message>
        <source>That comes from the configuration.</source>
        <translation>该坐标取自配置文件。</translation>
    </message>
    <message>
        <source>That comes from its header, often metres off: the survey is only as good as that position.</source>
        <translation>该坐标取自其文件头，常有数米偏差：测量成果的准确度不会高于该坐标。</translation>
    </message>
    <message>
        <source>{0} % of the epochs are fixed.</source>
        <translation>{0} % 的历元为固定解。</translation>
    </message>
    <message>
        <source>{0} % of the epochs have a confirmed fix, and {1} % a doubtful one.</source>
        <translation>{0} % 的历元为已确认的固定解，{1} % 为存疑的固定解。</translation>
    </message>
    <message>
        <source>latitude {0}, longitude {1}, height {2} m</source>
        <translation>纬度 {0}，经度 {1}，高程 {2} 米</translation>
    </message>
    <message>
        <source>The point is not fixed, and can be off by decimetres or more: {0}.</source>
        <translation>该点未固定，偏差可达数分米或更大：{0}。</translation>
    </message>
    <message>
        <source>The point is fixed: {0}. Sigma east {1} m, north {2} m, up {3} m.</source>
        <translation>该点已固定：{0}。中误差：东向 {1} 米，北向 {2} 米，高程 {3} 米。</translation>
    </message>
    <message>
        <source>Camera marks: {0}. With a position: {1}, confirmed fix: {2}, doubtful fix: {3}.</source>
        <translation>曝光标记：{0}。有位置的：{1}，已确认的固定解：{2}，存疑的固定解：{3}。</translation>
    </message>
    <message>
        <source>Simulates a rover with known cycle slips, a base, a navigation file and camera marks.</source>
        <translation>模拟含已知周跳的流动站、基准站、导航文件和曝光标记。</translation>
    </message>
    <message>
        <source>Choose a folder that you can find again. Then give simulated-rover.obs and simulated.nav to Detect cycle slips, or all the files to Run RTKLIB before and after cleaning.</source>
        <translation>请选择一个便于再次找到的文件夹。然后将 simulated-rover.obs 和 simulated.nav 交给“探测周跳”，或将全部文件交给“在清理前后运行 RTKLIB”。</translation>
    </message>
    <message>
        <source>Add the troubles of field data</source>
        <translation>加入外业数据的常见问题</translation>
    </message>
    <message>
        <source>Lost epochs, flagged outages, half cycles and diffraction, as a real rover has them.</source>
        <translation>历元丢失、带标记的信号中断、半周和衍射，与真实流动站的情况相同。</translation>
    </message>
    <message>
        <source>Receives the rover, the base, the navigation file and, for a flight, the camera marks.</source>
        <translation>用于保存流动站、基准站和导航文件；若为飞行，还包括曝光标记。</translation>
    </message>
    <message>
        <source>Reference system, for a base given as easting, northing, height</source>
        <translation>坐标参照系（基准站以东坐标、北坐标、高程给出时）</translation>
    </message>
    <message>
        <source>For a base position in map coordinates, such as UTM. The height is ellipsoidal, in metres.</source>
        <translation>用于以 UTM 等投影坐标给出的基准站坐标。高程为大地高，以米为单位。</translation>
    </message>
    <message>
        <source>QGIS does not know the reference system {0}</source>
        <translation>QGIS 无法识别坐标参照系 {0}</translation>
    </message>
    <message>
        <source>Cleaning made things worse, so best.pos is the run on the original files.</source>
        <translation>清理使结果变差，因此 best.pos 是用原始文件解算的结果。</translation>
    </message>
    <message>
        <source>Its doubtful fixes do not fit the original phases: treat them as float.</source>
        <translation>其中存疑的固定解与原始相位不符：请当作浮点解对待。</translation>
    </message>
    <message>
        <source>{0}: {1}</source>
        <translation>{0}：{1}</translation>
    </message>
</context>
</TS>
